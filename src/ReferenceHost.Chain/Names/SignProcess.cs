using System.Text;

namespace ProcessLib.ReferenceHost;

/// <summary><c>sign:sign:sys</c>: signs with the node's key for processes that may not message the network (SGN-1, SGN-2).</summary>
internal static class SignProcess
{
    private static readonly ProcessId Id = new("sign", "sign", "sys");

    public static ProcessDefinition Define(Node node) => SystemProcess.Define(node, Id, [SystemProcesses.Net], app =>
    {
        var process = app.Process;
        app.Handle(async (SignRequest.NetKeySign _, HandlerContext context) =>
        {
            context.ResponseBlob = new Blob(await process.Net.SignAsync(Join(context.Source, DataOf(context))));
            return "NetKeySign";
        });
        app.Handle((SignRequest.NetKeyMakeMessage _, HandlerContext context) =>
        {
            context.ResponseBlob = new Blob(Join(process.Address, Join(context.Source, DataOf(context))));
            return "NetKeyMakeMessage";
        });
        app.Handle(async (SignRequest.NetKeyVerify asked, HandlerContext context) => new Verdict(
            Address.TryParse(asked.Node, out var signer)
            && await process.Net.VerifyAsync(Id.At(signer.Node), Join(signer, DataOf(context)), asked.Signature)));
    });

    private static ReadOnlyMemory<byte> DataOf(HandlerContext context) => context.Blob?.Bytes ?? default;

    private static byte[] Join(Address address, ReadOnlyMemory<byte> data) => [.. Encoding.UTF8.GetBytes(address.ToString()), .. data.Span];

    [Wire]
    internal sealed record Verdict([WireName("NetKeyVerify")] bool IsValid);
}

[Wire]
internal abstract record SignRequest
{
    public sealed record NetKeySign : SignRequest;

    public sealed record NetKeyMakeMessage : SignRequest;

    /// <summary>Despite its name, <paramref name="Node"/> is the signer's whole address.</summary>
    public sealed record NetKeyVerify(string Node, byte[] Signature) : SignRequest;
}
