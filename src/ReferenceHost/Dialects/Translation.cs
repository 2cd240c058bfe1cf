namespace ProcessLib.ReferenceHost;

/// <summary>Turns one Kinode process's values into the node's (outward), and the node's into its own (inward).</summary>
/// <param name="dialect">The process's dialect.</param>
/// <param name="our">Its address.</param>
/// <param name="held">Lists its store.</param>
internal sealed class Translation(Dialect dialect, Address our, Func<IReadOnlyList<Capability>> held)
{
    private const int MaxOffers = 1024;

    private readonly Dictionary<ProcessId, ServiceBodies> _services = ServiceBodies.Of(dialect, our);

    // For which package each database capability was last offered, which its early spelling does not say (DB-K9).
    private readonly Dictionary<Capability, Capability> _offers = [];

    /// <summary>Of another node's services, only Ethereum takes the bodies that it takes from its own processes.</summary>
    public ServiceBodies? BodiesOf(Address address) =>
        address.Node == our.Node || address.Node == Address.OurNode || address.Process == SystemProcesses.Eth
            ? _services.GetValueOrDefault(address.Process)
            : null;

    public Address Outward(Address address) => dialect.IsEarly ? KinodeNames.Current(address) : address;

    public Address Inward(Address address) => dialect.IsEarly ? KinodeNames.Early(address) : address;

    /// <param name="request">What the process sends.</param>
    /// <param name="lastBlob">What goes along if it inherits.</param>
    public Request Outward(Request request, Blob? lastBlob)
    {
        var target = Outward(request.Target);
        var body = BodiesOf(target)?.Outward(request.Inherit && request.Blob is null ? request with { Blob = lastBlob } : request);
        return request with { Target = target, Body = body is null ? request.Body : body, Capabilities = Outward(request.Capabilities) };
    }

    public OnExit Outward(OnExit onExit) =>
        onExit.Kind == OnExitKind.Requests ? OnExit.Send(onExit.Requests.Select(request => Outward(request, lastBlob: null))) : onExit;

    public OnExit Inward(OnExit onExit) => onExit.Kind == OnExitKind.Requests
        ? OnExit.Send(
            onExit.Requests.Select(request =>
                request with
                {
                    Target = Inward(request.Target),
                    Capabilities = Inward(request.Capabilities),
                }))
        : onExit;

    public SpawnOptions Outward(SpawnOptions options) => options with
    {
        OnExit = Outward(options.OnExit),
        Capabilities = Outward(options.Capabilities),
        Grants = dialect.IsEarly
            ? [.. options.Grants.Select(grant => grant with { Recipient = KinodeNames.Current(grant.Recipient) })]
            : options.Grants,
    };

    public IReadOnlyList<Capability> Inward(IReadOnlyList<Capability> capabilities) =>
        Map(capabilities, capability => KinodeCapabilities.Early(capability, dialect));

    /// <summary>For passing on. Each gives one capability, so that sharing a database never shares another of the same name.</summary>
    public IReadOnlyList<Capability> Outward(IReadOnlyList<Capability> capabilities)
    {
        ILookup<Capability, Capability>? store = null;
        return Map(capabilities, capability =>
        {
            var own = KinodeCapabilities.Current(capability, our.Package);
            if (!KinodeCapabilities.IsAmbiguous(capability))
                return own;
            var meanings = (store ??= HeldBySpelling())[capability];
            return meanings.Count() == 1 ? meanings.First() : own;
        });
    }

    /// <summary>As <see cref="Inward(IReadOnlyList{Capability})"/>, for those that came with a message and may be saved.</summary>
    public IReadOnlyList<Capability> Offered(IReadOnlyList<Capability> capabilities)
    {
        if (_offers.Count > MaxOffers)
            _offers.Clear();
        return Map(capabilities, capability =>
        {
            var early = KinodeCapabilities.Early(capability, dialect);

            // Only this node's are noted. Their size is bounded, as its services wrote them.
            if (capability.Issuer.Node == our.Node && KinodeCapabilities.IsAmbiguous(early))
                _offers[early] = capability;
            return early;
        });
    }

    public IReadOnlyList<Capability> ToSave(IReadOnlyList<Capability> capabilities) =>
        Map(capabilities, capability => _offers.GetValueOrDefault(capability) ?? KinodeCapabilities.Current(capability, our.Package));

    /// <summary>All that the process holds under those spellings, so that none is listed afterwards.</summary>
    public IReadOnlyList<Capability> ToDrop(IReadOnlyList<Capability> capabilities)
    {
        if (!dialect.IsEarly)
            return capabilities;
        var store = HeldBySpelling();
        return [.. capabilities.SelectMany(capability => store[capability].Append(capability))];
    }

    private ILookup<Capability, Capability> HeldBySpelling() =>
        held().ToLookup(capability => KinodeCapabilities.Early(capability, dialect));

    private IReadOnlyList<Capability> Map(IReadOnlyList<Capability> capabilities, Func<Capability, Capability> map) =>
        capabilities.Count > 0 && dialect.IsEarly ? [.. capabilities.Select(map)] : capabilities;
}
