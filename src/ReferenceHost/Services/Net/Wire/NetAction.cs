namespace ProcessLib.ReferenceHost;

/// <summary>A request to <c>net:distro:sys</c>, as <see cref="NetClient"/> or a Rust process writes it.</summary>
internal abstract record NetAction
{
    /// <summary>Gives null for anything else.</summary>
    public static NetAction? Read(ReadOnlySpan<byte> body)
    {
        // Most greetings are plain text, and need no exception to say so.
        if (body is [] or [< 0x80, ..])
            return null;
        var reader = new PackReader(body.ToArray());
        try
        {
            return reader.Case() switch
            {
                NetCases.GetPeers => new GetPeers(),
                NetCases.GetPeer => new GetPeer(reader.Text()),
                NetCases.GetDiagnostics => new GetDiagnostics(),
                NetCases.Sign => new Sign(),
                NetCases.Verify => ReadVerify(ref reader),
                "HnsUpdate" or "KnsUpdate" => new Update([ReadUpdate(ref reader)]),
                "HnsBatchUpdate" or "KnsBatchUpdate" => new Update(reader.List(ReadUpdate)),
                ConnectionRequest.Case => new ConnectionRequest(reader.Text()),
                _ => null,
            };
        }
        catch (FormatException)
        {
            return null;
        }
    }

    private static Verify ReadVerify(ref PackReader reader)
    {
        reader.Record("from", "signature");
        return new Verify(reader.Address(), reader.Bytes());
    }

    private static NodeIdentity ReadUpdate(ref PackReader reader)
    {
        reader.Record("name", "public_key", "ips", "ports", "routers");
        var (name, key) = (reader.Text(), reader.Text());
        var direct = NodeRouting.WithPorts(reader.Texts().FirstOrDefault(), ref reader);
        var routers = reader.Texts();
        return new NodeIdentity(name, key, direct.Ip is null ? new() { Routers = routers } : direct);
    }

    public sealed record GetPeers : NetAction;

    public sealed record GetPeer(string Name) : NetAction;

    public sealed record GetDiagnostics : NetAction;

    public sealed record Sign : NetAction;

    public sealed record Verify(Address Signer, byte[] Signature) : NetAction;

    public sealed record Update(IReadOnlyList<NodeIdentity> Nodes) : NetAction;

    /// <summary>A router says that this node is asked for (RTR-3).</summary>
    public sealed record ConnectionRequest(string Name) : NetAction
    {
        public const string Case = "ConnectionRequest";

        private const string Rejected = "Rejected";

        public static bool IsRejection(ReadOnlySpan<byte> body) => body.StartsWith(new PackWriter().Case(Rejected).Written);

        public Response Rejection() => new(new PackWriter().Case(Rejected).Text(Name).ToArray());
    }
}
