using System.Globalization;
using ProcessLib.Eth;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// The updates that one relay sends for a subscription. A link that breaks loses what is on its way and tells nobody, so the relay is
/// asked to count them, in their metadata (ETH-34). One that does not know of this sends no counts, and is taken as it is.
/// </summary>
internal sealed class RelayFeed(string relay, Subscription subscription)
{
    /// <summary>The metadata of a subscription that asks for counts.</summary>
    public const string CountWanted = "count-updates";

    // Any process of the relay can send updates, each in a lane of its own.
    private ulong _received;

    public Subscription Subscription => subscription;

    public void Take(RawJson update, string? count)
    {
        Interlocked.Increment(ref _received);
        Check(count);
        subscription.Post(update);
    }

    /// <summary>Ends the subscription if the relay has sent another number of updates than have come.</summary>
    public void Check(string? count)
    {
        if (ulong.TryParse(count, CultureInfo.InvariantCulture, out var sent) && sent != Volatile.Read(ref _received))
            subscription.Fail($"An update from the relay {relay} was lost.");
    }
}
