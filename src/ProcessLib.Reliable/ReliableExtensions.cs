using ProcessLib.Reliable;

namespace ProcessLib;

/// <summary>Adds reliable sends to <see cref="ProcessApp"/>.</summary>
public static class ReliableExtensions
{
    /// <summary>Lets the app send messages that are tried until they arrive, and goes on with those that an earlier run left.</summary>
    /// <param name="app">The app that sends.</param>
    /// <param name="outbox">Gives a member of the app's state, as in <c>() => state.Value.Outbox</c>.</param>
    /// <param name="maxBytes">How much may wait in it, up to 16 MiB. One target may fill a quarter.</param>
    [RequiresService("timer:distro:sys")]
    public static ReliableSender UseOutbox(this ProcessApp app, Func<Outbox> outbox, int maxBytes = 1 << 20)
    {
        ArgumentNullException.ThrowIfNull(app);
        ArgumentNullException.ThrowIfNull(outbox);
        ArgumentOutOfRangeException.ThrowIfLessThan(maxBytes, 1 << 10);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(maxBytes, 16 << 20);
        return Once(app, nameof(UseOutbox), () => new ReliableSender(app, outbox, maxBytes));
    }

    /// <summary>
    /// Has the app's handlers take each message from an outbox once, however often it comes. Other requests are handled as before.
    /// </summary>
    /// <param name="app">The app that receives.</param>
    /// <param name="inbox">Gives a member of the app's state, as in <c>() => state.Value.Inbox</c>.</param>
    [RequiresService("timer:distro:sys")]
    public static void UseInbox(this ProcessApp app, Func<Inbox> inbox)
    {
        ArgumentNullException.ThrowIfNull(app);
        ArgumentNullException.ThrowIfNull(inbox);
        app.AddFilterFactory(Once(app, nameof(UseInbox), () => new InboxFilter(app, inbox)).Wrap);
    }

    private static T Once<T>(ProcessApp app, string method, Func<T> create)
        where T : class
    {
        T? made = null;
        app.Feature(_ => made = create());
        return made ?? throw new InvalidOperationException($"The app has called {method} already. One serves all its peers.");
    }
}
