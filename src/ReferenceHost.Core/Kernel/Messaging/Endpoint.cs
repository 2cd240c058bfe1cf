namespace ProcessLib.ReferenceHost;

/// <summary>Something that sends and takes messages: one run of a process, or a service.</summary>
internal abstract class Endpoint(ProcessEntry entry, TimeProvider time, Randomness randomness)
{
    private const int RememberedRefusals = 256;

    private HashSet<(int AddressHash, Refusal Refusal)>? _refusals;

    public ProcessEntry Entry { get; } = entry;

    public Address Address => Entry.Address;

    public PendingTable Pending { get; } = new(time, randomness);

    /// <summary>Takes a request and gives null, or, when full, gives a task that ends when trying again is worthwhile.</summary>
    /// <param name="request">The request.</param>
    /// <param name="lendsThread">Whether the caller is a process's own thread, on which a service may do the work.</param>
    public abstract Task? Accept(Envelope request, bool lendsThread);

    /// <summary>Whether this refusal is news. A sender that keeps trying is reported once, and after that only for debugging.</summary>
    public bool IsFirst(Address other, Refusal refusal)
    {
        var seen = LazyInitializer.EnsureInitialized(ref _refusals);
        lock (seen)
            return seen.Count < RememberedRefusals && seen.Add((other.GetHashCode(), refusal));
    }
}
