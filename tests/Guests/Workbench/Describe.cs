using System.Text;
using ProcessLib;

namespace Workbench;

/// <summary>Spells out every field of a value, so that a test can compare it with a literal.</summary>
internal static class Describe
{
    public static string Of(ReadOnlyMemory<byte>? bytes) => bytes is { } some ? $"'{Encoding.UTF8.GetString(some.Span)}'" : "-";

    public static string Of(Blob? blob) => blob is null ? "-" : $"{Of(blob.Bytes)}/{blob.Mime ?? "-"}";

    public static string Of(IReadOnlyList<Capability> capabilities) =>
        $"[{string.Join(' ', capabilities.Select(capability => capability.ToString()).Order(StringComparer.Ordinal))}]";

    public static string Of(OnExit onExit) => string.Join('\n', [onExit.ToString(), .. onExit.Requests.Select(Of)]);

    public static string Of(Message message) => message switch
    {
        IncomingRequest request => $"request {Content(request)} timeout={request.Timeout}",
        IncomingResponse response => $"response {Content(response)} context={Of(response.Context)}",
        SendError error => $"{(error.Kind == SendErrorKind.Timeout ? "timeout" : "offline")} {Of(error.Request)}",
        _ => throw new ArgumentOutOfRangeException(nameof(message)),
    };

    private static string Of(Request request) =>
        $"to {request.Target} {Of(request.Body)} inherit={request.Inherit} metadata={request.Metadata ?? "-"} blob={Of(request.Blob)} " +
        $"{Of(request.Capabilities)} timeout={request.Timeout} context={Of(request.Context)}";

    private static string Content(IncomingMessage message) =>
        $"from {message.Source} {Of(message.Body)} inherit={message.Inherit} metadata={message.Metadata ?? "-"} blob={Of(message.Blob)} " +
        Of(message.Capabilities);
}
