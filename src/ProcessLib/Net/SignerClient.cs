namespace ProcessLib;

/// <summary>
/// Signs with this node's key through <c>sign:sign:sys</c>, as Rust's <c>net_key_sign</c> does. Unlike <see cref="NetClient"/>, it needs
/// no right to the network. The signatures of the two are not interchangeable.
/// </summary>
/// <remarks>A call that gets no response within 10 s throws <see cref="SendException"/>.</remarks>
public sealed class SignerClient
{
    private readonly ProcessContext _process;

    internal SignerClient(ProcessContext process) => _process = process;

    /// <summary>Gives a signature that shows that this process, on this node, signed <paramref name="data"/>.</summary>
    public byte[] Sign(ReadOnlyMemory<byte> data) => Sign(data, CallMode.Blocking).Now();

    /// <inheritdoc cref="Sign(ReadOnlyMemory{byte})"/>
    public Task<byte[]> SignAsync(ReadOnlyMemory<byte> data, CancellationToken cancellationToken = default) =>
        Sign(data, CallMode.Async(cancellationToken)).AsTask();

    /// <inheritdoc cref="NetClient.Verify(Address, ReadOnlyMemory{byte}, ReadOnlyMemory{byte})"/>
    public bool Verify(Address signer, ReadOnlyMemory<byte> data, ReadOnlyMemory<byte> signature) =>
        Verify(signer, data, signature, CallMode.Blocking).Now();

    /// <inheritdoc cref="Verify(Address, ReadOnlyMemory{byte}, ReadOnlyMemory{byte})"/>
    public Task<bool> VerifyAsync(
        Address signer,
        ReadOnlyMemory<byte> data,
        ReadOnlyMemory<byte> signature,
        CancellationToken cancellationToken = default) => Verify(signer, data, signature, CallMode.Async(cancellationToken)).AsTask();

    private async ValueTask<byte[]> Sign(ReadOnlyMemory<byte> data, CallMode mode) =>
        (await Call("\"NetKeySign\""u8.ToArray(), data, mode)).Blob?.Bytes.ToArray()
            ?? throw new FormatException("sign:sign:sys answered without a signature.");

    private async ValueTask<bool> Verify(Address signer, ReadOnlyMemory<byte> data, ReadOnlyMemory<byte> signature, CallMode mode)
    {
        ArgumentNullException.ThrowIfNull(signer);
        var body = Json.Serialize(new Verification<Claim>(new(signer.ToString(), signature.ToArray())));
        return (await Call(body, data, mode)).ReadJson<Verification<bool>>().Value;
    }

    private ValueTask<IncomingResponse> Call(byte[] body, ReadOnlyMemory<byte> data, CallMode mode) => _process.CallAsync(
        new Request(_process.Local(new("sign", "sign", "sys")), body) { Blob = new(data), Timeout = TimeSpan.FromSeconds(10) },
        mode);

    [Wire]
    internal sealed record Verification<T>([WireName("NetKeyVerify")] T Value);

    [Wire]
    internal sealed record Claim(string Node, byte[] Signature);
}

public sealed partial class ProcessContext
{
    /// <summary>
    /// This node's signature, without the network. The manifest must request <c>sign:sign:sys</c>, and grant it messaging.
    /// </summary>
    [RequiresService("sign:sign:sys")]
    public SignerClient Signer => Feature(static process => new SignerClient(process));
}
