using System.Text.Json.Nodes;
using static ProcessLib.ReferenceHost.Serde;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// The HTTP server before Kinode 0.10 (HTTP-K3, HTTP-K4, HTTP-K11). Its actions pass: the server ignores <c>encrypted</c>, as Kinode did.
/// </summary>
internal sealed class HttpServerBodies(Dialect dialect) : ServiceBodies
{
    private const string Scheme = "http://";

    protected override byte[]? Answer(IncomingResponse response, ReadOnlyMemory<byte> asked)
    {
        var error = ErrorOf(response).Name switch
        {
            "MalformedRequest" => Case("BadRequest", ("req", Quote(asked))),
            "InvalidSourceProcess" => Case("PathBindError", ("error", "this process's id cannot be part of a path")),
            "WsPingPongTooLong" => Case("WebSocketPushError", ("error", "a ping or pong has at most 125 bytes")),
            "WsChannelNotFound" => Case("WebSocketPushError", ("error", "this process has no such channel")),
            _ => null,
        };
        return error is null ? null : Write(Case("Err", error));
    }

    // The RPC endpoint sends any body in the server's name, so these may be of any shape.
    protected override byte[]? Tell(ReadOnlyMemory<byte> body)
    {
        if (body.Span.StartsWith("{\"WebSocketOpen\":"u8)
            && CaseOf(Read(body)).Payload is JsonObject open
            && open.ContainsKey("forwarded_for"))
            return Write(Case("WebSocketOpen", ("path", open["path"]), ("channel_id", open["channel_id"])));
        if (dialect != Dialect.Kinode07 || !body.Span.StartsWith("{\"Http\":"u8) || CaseOf(Read(body)).Payload is not JsonObject http)
            return null;
        if (Text(http["url"]) is not { } url
            || Text(Field(http["headers"], "host")) is not { } host
            || !url.StartsWith(Scheme, StringComparison.Ordinal))
            return null;
        var path = url.IndexOf('/', Scheme.Length);
        http["url"] = Scheme + host + (path < 0 ? "" : url[path..]);
        return Write(http.Root);
    }
}
