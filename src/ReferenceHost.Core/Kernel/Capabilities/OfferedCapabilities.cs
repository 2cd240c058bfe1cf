namespace ProcessLib.ReferenceHost;

/// <summary>
/// The capabilities that messages have offered a process, which are the only ones of others that it may save (CAP-9).
/// The oldest are forgotten, so that senders cannot fill the host's memory through it.
/// </summary>
internal sealed class OfferedCapabilities(long capacity)
{
    private Dictionary<Capability, Offer> _recent = [];
    private Dictionary<Capability, Offer> _older = [];
    private long _recentBytes;

    public void Note(Envelope message)
    {
        if (_recentBytes > capacity)
            (_older, _recent, _recentBytes) = (_recent, [], 0);
        for (var i = 0; i < message.Capabilities.Count; i++)
        {
            var capability = message.Capabilities[i];
            if (!_recent.ContainsKey(capability))
                _recentBytes += CapabilitySet.SizeOf(capability);
            _recent[capability] = new Offer(capability, message.Issuers?[i]);
        }
    }

    /// <summary>Gives the capability as it was offered, unless its issuer's capabilities have been revoked since (CAP-11).</summary>
    public Capability? Find(Capability capability) =>
        (_recent.TryGetValue(capability, out var offer) || _older.TryGetValue(capability, out offer))
        && offer.Issuer is not { IsRevoked: true }
            ? offer.Capability
            : null;

    private readonly record struct Offer(Capability Capability, Revocation? Issuer);
}

/// <summary>Outlives a process, without holding on to it, to say whether what it issued was revoked.</summary>
internal sealed class Revocation
{
    private volatile bool _isRevoked;

    public bool IsRevoked
    {
        get => _isRevoked;
        set => _isRevoked = value;
    }
}
