namespace ProcessLib.Testing;

/// <summary>Brings each of the test's awaits back as a turn.</summary>
internal sealed class TestTurns(Turns turns, int seed) : SynchronizationContext
{
    public Actor Actor { get; } = new("the test", seed, null);

    /// <summary>Once it is set, what the test had left running never goes on.</summary>
    public bool IsOver { get; set; }

    public override void Post(SendOrPostCallback d, object? state) => turns.Post(Actor, () => With(this, () =>
    {
        if (!IsOver)
            d(state);
        return true;
    }));

    public override SynchronizationContext CreateCopy() => this;

    /// <summary>Starts what the test has asked of a node. Under this context, the node's own awaits would be sent on to the pool.</summary>
    public T Leave<T>(Func<T> work) => turns.CheckMine()
        ? With(null, work)
        : throw new InvalidOperationException("A simulation can be used only from its test, while that runs, and not from other threads.");

    private static T With<T>(SynchronizationContext? context, Func<T> work)
    {
        var outer = Current;
        SetSynchronizationContext(context);
        try
        {
            return work();
        }
        finally
        {
            SetSynchronizationContext(outer);
        }
    }
}
