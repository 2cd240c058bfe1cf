namespace ProcessLib;

/// <summary>
/// Asks about other nodes, and signs with this node's key. To message another node none of this is needed: send to its address.
/// </summary>
/// <remarks>A call that gets no response within 5 s throws <see cref="SendException"/>.</remarks>
public sealed class NetClient
{
    private readonly ProcessContext _process;

    internal NetClient(ProcessContext process) => _process = process;

    /// <summary>Lists the nodes that this one is connected or connecting to.</summary>
    public IReadOnlyList<NodeIdentity> GetPeers() => GetPeers(CallMode.Blocking).Now();

    /// <inheritdoc cref="GetPeers()"/>
    public Task<IReadOnlyList<NodeIdentity>> GetPeersAsync(CancellationToken cancellationToken = default) =>
        GetPeers(CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Looks a node up, or gives null if it is unknown. This node's own name gives its own identity.</summary>
    public NodeIdentity? GetPeer(string name) => GetPeer(name, CallMode.Blocking).Now();

    /// <inheritdoc cref="GetPeer(string)"/>
    public Task<NodeIdentity?> GetPeerAsync(string name, CancellationToken cancellationToken = default) =>
        GetPeer(name, CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Describes the node's networking, for people to read.</summary>
    public string GetDiagnostics() => GetDiagnostics(CallMode.Blocking).Now();

    /// <inheritdoc cref="GetDiagnostics()"/>
    public Task<string> GetDiagnosticsAsync(CancellationToken cancellationToken = default) =>
        GetDiagnostics(CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Gives the node's signature of this process's address followed directly by <paramref name="data"/>.</summary>
    public byte[] Sign(ReadOnlyMemory<byte> data) => Sign(data, CallMode.Blocking).Now();

    /// <inheritdoc cref="Sign(ReadOnlyMemory{byte})"/>
    public Task<byte[]> SignAsync(ReadOnlyMemory<byte> data, CancellationToken cancellationToken = default) =>
        Sign(data, CallMode.Async(cancellationToken)).AsTask();

    /// <summary>
    /// Whether <paramref name="signer"/> got <paramref name="signature"/> by signing <paramref name="data"/>. False if its node is unknown.
    /// </summary>
    public bool Verify(Address signer, ReadOnlyMemory<byte> data, ReadOnlyMemory<byte> signature) =>
        Verify(signer, data, signature, CallMode.Blocking).Now();

    /// <inheritdoc cref="Verify(Address, ReadOnlyMemory{byte}, ReadOnlyMemory{byte})"/>
    public Task<bool> VerifyAsync(
        Address signer,
        ReadOnlyMemory<byte> data,
        ReadOnlyMemory<byte> signature,
        CancellationToken cancellationToken = default) => Verify(signer, data, signature, CallMode.Async(cancellationToken)).AsTask();

    private static T Read<T>(IncomingResponse response, string answer, PackRead<T> read)
    {
        var reader = new PackReader(response.Body.ToArray());
        return reader.Case() == answer ? read(ref reader) : throw reader.Expected($"{answer} from {SystemProcesses.Net}");
    }

    private async ValueTask<IReadOnlyList<NodeIdentity>> GetPeers(CallMode mode) =>
        Read(
            await Call(new PackWriter().Text(NetCases.GetPeers), null, mode),
            NetCases.Peers,
            static (ref reader) => reader.List(NodeIdentity.Read));

    private async ValueTask<NodeIdentity?> GetPeer(string name, CallMode mode)
    {
        ArgumentNullException.ThrowIfNull(name);
        var response = await Call(new PackWriter().Case(NetCases.GetPeer).Text(name), null, mode);
        return Read(response, NetCases.Peer, static (ref reader) => reader.TryNil() ? null : NodeIdentity.Read(ref reader));
    }

    private async ValueTask<string> GetDiagnostics(CallMode mode) =>
        Read(
            await Call(new PackWriter().Text(NetCases.GetDiagnostics), null, mode),
            NetCases.Diagnostics,
            static (ref reader) => reader.Text());

    private async ValueTask<byte[]> Sign(ReadOnlyMemory<byte> data, CallMode mode) =>
        (await Call(new PackWriter().Text(NetCases.Sign), new Blob(data), mode)).Blob?.Bytes.ToArray()
            ?? throw new FormatException($"{SystemProcesses.Net} answered without a signature.");

    private async ValueTask<bool> Verify(Address signer, ReadOnlyMemory<byte> data, ReadOnlyMemory<byte> signature, CallMode mode)
    {
        ArgumentNullException.ThrowIfNull(signer);
        var body = new PackWriter().Case(NetCases.Verify).Array(2).Text(signer.ToString()).Bytes(signature.Span);
        return Read(await Call(body, new Blob(data), mode), NetCases.Verified, static (ref reader) => reader.Boolean());
    }

    private ValueTask<IncomingResponse> Call(PackWriter body, Blob? blob, CallMode mode) =>
        _process.CallAsync(new Request(_process.Local(SystemProcesses.Net), body.ToArray()) { Blob = blob }, mode);
}

public sealed partial class ProcessContext
{
    /// <summary>Other nodes' identities, and this node's signature. The manifest must request <c>net:distro:sys</c>.</summary>
    [RequiresService("net:distro:sys")]
    public NetClient Net => Feature(static process => new NetClient(process));
}

/// <summary>The names of the requests of NET-1 to NET-5, each followed by that of its response.</summary>
internal static class NetCases
{
    public const string GetPeers = nameof(GetPeers);
    public const string Peers = nameof(Peers);
    public const string GetPeer = nameof(GetPeer);
    public const string Peer = nameof(Peer);
    public const string GetDiagnostics = nameof(GetDiagnostics);
    public const string Diagnostics = nameof(Diagnostics);
    public const string Sign = nameof(Sign);
    public const string Signed = nameof(Signed);
    public const string Verify = nameof(Verify);
    public const string Verified = nameof(Verified);
}
