namespace ProcessLib.ReferenceHost;

/// <summary>How much goes with a process.</summary>
internal enum Removal
{
    /// <summary>Nothing that is stored, so that it can be brought back.</summary>
    Unload,

    /// <summary>Its row and its store.</summary>
    Forget,

    /// <summary>Those, and what it issued, from every other store (CAP-11).</summary>
    Revoke,
}

/// <summary>Makes every change to a capability store: on disk first, then in memory. It knows who holds what, for revocation.</summary>
internal sealed class CapabilityLedger(INodeStore store)
{
    private readonly Lock _gate = new();
    private readonly Dictionary<Address, HashSet<(ProcessEntry Holder, Capability Capability)>> _byIssuer = [];

    /// <summary>Gives <paramref name="holder"/> the capabilities. Those whose issuer is no address are skipped.</summary>
    public void Grant(ProcessEntry holder, IEnumerable<Capability> capabilities)
    {
        var added = capabilities.Where(capability => capability.Issuer.IsWellFormed && IsNew(holder, capability)).ToList();
        if (holder.Fence is { } fence)
            added = added.FindAll(fence.MayHold);
        if (added.Count == 0)
            return;
        lock (_gate)
        {
            if (holder.IsRemoved)
                return;
            store.AddCapabilities(holder.Id, added);
            Restore(holder, added);
        }
    }

    /// <summary>Gives capabilities that are on disk already, or that every boot gives anew.</summary>
    public void Restore(ProcessEntry holder, IEnumerable<Capability> capabilities)
    {
        lock (_gate)
        {
            foreach (var capability in holder.Fence is { } fence ? capabilities.Where(fence.MayHold) : capabilities)
            {
                holder.Capabilities.Add(capability);
                if (!_byIssuer.TryGetValue(capability.Issuer, out var holdings))
                    _byIssuer[capability.Issuer] = holdings = [];
                holdings.Add((holder, capability));
            }
        }
    }

    public void Drop(ProcessEntry holder, IEnumerable<Capability> capabilities)
    {
        var held = capabilities.Select(holder.Capabilities.Find).OfType<Capability>().ToList();
        if (held.Count == 0)
            return;
        lock (_gate)
        {
            if (holder.IsRemoved)
                return;
            store.RemoveCapabilities(holder.Id, held);
            foreach (var capability in held)
            {
                holder.Capabilities.Remove(capability);
                Unindex(holder, capability);
            }
        }
    }

    public void Remove(ProcessEntry process, Removal removal)
    {
        lock (_gate)
        {
            // Memory goes first here: a failing disk must not keep a capability alive.
            process.IsRemoved = true;
            process.Revocation.IsRevoked = removal != Removal.Forget;
            foreach (var capability in process.Capabilities.ToArray())
                Unindex(process, capability);
            if (removal == Removal.Revoke)
                Revoke(process.Address, static (_, _) => false);
            else if (removal == Removal.Forget)
                store.RemoveProcess(process.Address, revoke: false);
        }
    }

    /// <summary>Forgets a process that is not in the table, and takes what it issued from every store, but for what is kept.</summary>
    public void Revoke(Address issuer, Func<ProcessEntry, Capability, bool> keeps)
    {
        lock (_gate)
        {
            var kept = _byIssuer.GetValueOrDefault(issuer)?.ToLookup(held => keeps(held.Holder, held.Capability));
            foreach (var (holder, capability) in kept?[false] ?? [])
            {
                holder.Capabilities.Remove(capability);
                Unindex(holder, capability);
            }

            store.RemoveProcess(issuer, revoke: true, kept?[true]);
        }
    }

    // An issuer on another node may have signed it again, with a new key.
    private static bool IsNew(ProcessEntry holder, Capability capability) =>
        holder.Capabilities.Find(capability) is not { } held
        || (capability.Signature is { } signature && !signature.AsSpan().SequenceEqual(held.Signature));

    private void Unindex(ProcessEntry holder, Capability capability)
    {
        if (_byIssuer.TryGetValue(capability.Issuer, out var holdings) && holdings.Remove((holder, capability)) && holdings.Count == 0)
            _byIssuer.Remove(capability.Issuer);
    }
}
