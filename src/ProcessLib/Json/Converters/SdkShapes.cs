namespace ProcessLib;

// The JSON shapes of SDK types whose C# shape differs.

[Wire]
internal readonly record struct PackageIdFields(string PackageName, string PublisherNode)
{
    public PackageId ToId() => new(PackageName, PublisherNode);
}

[Wire]
internal readonly record struct CapabilityFields(Address Issuer, string Params);

[Wire]
internal readonly record struct BlobFields(string? Mime, ReadOnlyMemory<byte> Bytes);

[WireTuple]
internal sealed record SignedCapability(CapabilityFields Capability, byte[] Signature);

[Wire]
internal sealed record RequestFields(
    bool Inherit, ulong? ExpectsResponse, ReadOnlyMemory<byte> Body, string? Metadata, List<SignedCapability> Capabilities);

[WireTuple]
internal sealed record ExitRequest(Address Target, RequestFields Fields, Blob? Blob)
{
    public static ExitRequest Of(Request request)
    {
        var signed = new List<SignedCapability>();
        foreach (var capability in request.Capabilities)
            signed.Add(new(new(capability.Issuer, capability.Params), capability.Signature ?? []));
        return new(request.Target, new(request.Inherit, request.TimeoutSeconds, request.Body, request.Metadata, signed), request.Blob);
    }

    public Request ToRequest() => new(Target, Fields.Body)
    {
        Inherit = Fields.Inherit,
        TimeoutSeconds = Fields.ExpectsResponse,
        Metadata = Fields.Metadata,
        Blob = Blob,
        Capabilities = Fields.Capabilities.ConvertAll(static c =>
            new Capability(c.Capability.Issuer, c.Capability.Params) { Signature = c.Signature.Length > 0 ? c.Signature : null }),
    };
}

[Wire]
internal abstract record OnExitCases
{
    public static OnExitCases Of(OnExit onExit) => onExit.Kind switch
    {
        OnExitKind.None => new None(),
        OnExitKind.Restart => new Restart(),
        _ => new Requests(new List<Request>(onExit.Requests).ConvertAll(ExitRequest.Of)),
    };

    public OnExit ToOnExit() => this switch
    {
        Requests requests => OnExit.Send(requests.Items.ConvertAll(static item => item.ToRequest())),
        Restart => OnExit.Restart,
        _ => OnExit.None,
    };

    public sealed record None : OnExitCases;

    public sealed record Restart : OnExitCases;

    [WireTuple]
    public sealed record Requests(List<ExitRequest> Items) : OnExitCases;
}
