namespace ProcessLib.ReferenceHost;

/// <summary>One process's store. Any thread may read it; only <see cref="CapabilityLedger"/> changes it.</summary>
internal sealed class CapabilitySet
{
    private readonly Lock _gate = new();
    private readonly HashSet<Capability> _held = [];

    // The dispatcher asks this of every message, and should not build a capability to do so.
    private readonly HashSet<Address> _messaging = [];

    public long Bytes { get; private set; }

    public static long SizeOf(Capability capability) =>
        128 + (2 * (capability.Params.Length + capability.Issuer.Length)) + (capability.Signature?.Length ?? 0);

    /// <summary>Gives the stored equal, which has the issuer's signature if it came from another node.</summary>
    public Capability? Find(Capability capability)
    {
        // Parsing a guest's params can take a while, so it is done outside the lock.
        _ = capability.CanonicalParams;
        lock (_gate)
            return _held.TryGetValue(capability, out var held) ? held : null;
    }

    public bool MayMessage(Address target)
    {
        lock (_gate)
            return _messaging.Contains(target);
    }

    public Capability[] ToArray()
    {
        lock (_gate)
            return [.. _held];
    }

    /// <summary>Adds it, or replaces its equal.</summary>
    public void Add(Capability capability)
    {
        lock (_gate)
        {
            Remove(capability);
            _held.Add(capability);
            Bytes += SizeOf(capability);
            if (capability.CanonicalParams == Capability.MessagingParams)
                _messaging.Add(capability.Issuer);
        }
    }

    public void Remove(Capability capability)
    {
        lock (_gate)
        {
            if (!_held.TryGetValue(capability, out var held))
                return;
            _held.Remove(held);
            Bytes -= SizeOf(held);
            if (held.CanonicalParams == Capability.MessagingParams)
                _messaging.Remove(held.Issuer);
        }
    }
}
