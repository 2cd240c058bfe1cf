using System.CommandLine;
using System.Text;
using System.Text.Unicode;
using ProcessLib.Http;

namespace ProcessLib.Kit;

internal sealed class InjectMessageCommand : KitCommand
{
    // A process that may not answer can still pass the request on to one that may, so it is given a moment.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(2);

    private readonly Argument<string> _process;
    private readonly Argument<string> _body;
    private readonly Option<string> _node;
    private readonly Option<string> _blob;
    private readonly Option<bool> _nonBlock;
    private readonly NodeAddressFlags _address;

    public InjectMessageCommand()
        : base("inject-message", "i", "Send a request through a running node, and show the response")
    {
        _process = this.Argument<string>("PROCESS", "The process's id, or its address");
        _body = this.Argument<string>("BODY", "The request's body");
        _node = this.Option<string>("--node", "-n", "The process's node, which gets the request from the one that is asked", "NAME");
        _blob = this.PathOption("--blob", "-b", "A file to send as the blob", "FILE");
        _nonBlock = this.Option<bool>("--non-block", "-l", "Expect no response. Otherwise the wait is 15 s");
        _address = new NodeAddressFlags(this);
    }

    public override IReadOnlyList<string> Examples =>
        [
            "pkit inject-message demo:demo:template.os '{\"Number\":10}'",
            "pkit inject-message my-app:my-app:template.os '\"Save\"' -b photo.png -p 8081",
        ];

    public override async Task<int> RunAsync(ParseResult line, KitContext kit, CancellationToken stopping)
    {
        var target = line.GetRequiredValue(_process);
        var address = target.Contains('@') ? Address.Parse(target) : ProcessId.Parse(target).At(Address.OurNode);
        var message = new RpcMessage(address.Process.ToString())
        {
            Node = (line.GetValue(_node) ?? address.Node) is var name and not Address.OurNode ? name : null,
            Body = line.GetRequiredValue(_body),
            Data = line.GetValue(_blob) is not { } file ? null
                : File.Exists(file) ? await File.ReadAllBytesAsync(file, stopping)
                : throw new KitException($"There is no file {file}. --blob takes the path of one."),
        };
        using var node = new NodeClient(_address.Read(line));
        if (line.GetValue(_nonBlock))
        {
            if (await FindObstacleAsync(node, message, isToAnswer: false, stopping) is { } obstacle)
                throw new KitException($"Nothing was sent to {target}: {obstacle}");
            await node.SendAsync(message, stopping);
            kit.Screen.Say($"Sent to {target}");
            return 0;
        }

        var reply = await CallAsync(node, message, stopping);
        kit.Screen.Print($"Response:\nbody: {Show(reply.Body.Span)}\nblob: {(reply.Blob is null ? "none" : Show(reply.Blob))}");
        return 0;
    }

    private static async Task<RpcReply> CallAsync(NodeClient node, RpcMessage message, CancellationToken stopping)
    {
        var call = node.CallAsync(message, NodeClient.DefaultTimeout, stopping);
        await Task.WhenAny(call, Task.Delay(Grace, stopping));
        if (IsUnanswered() && await FindObstacleAsync(node, message, isToAnswer: true, stopping) is { } obstacle && IsUnanswered())
            throw new NoResponseException(message, obstacle);
        return await call;

        bool IsUnanswered() => !call.IsCompleted || call.Exception?.InnerException is NoResponseException;
    }

    // Another node's kernel answers no questions.
    private static async Task<string?> FindObstacleAsync(NodeClient node, RpcMessage message, bool isToAnswer, CancellationToken token) =>
        message.Node is null || message.Node == await node.TryGetNameAsync(token)
            ? await node.FindObstacleAsync(ProcessId.Parse(message.Process), isToAnswer, token)
            : null;

    // Text that would lose characters on its way to the screen is not shown as text.
    private static string Show(ReadOnlySpan<byte> bytes) =>
        Utf8.IsValid(bytes) && Encoding.UTF8.GetString(bytes) is var text && PlainText.Of(text) == text.Replace("\r\n", "\n")
            ? text
            : $"base64:{Convert.ToBase64String(bytes)}";
}
