using static ProcessLib.ReferenceHost.Serde;

namespace ProcessLib.ReferenceHost;

/// <summary>The HTTP client before Kinode 0.10, which differs only in its errors (HTTP-K10).</summary>
internal sealed class HttpClientBodies : ServiceBodies
{
    protected override byte[]? Answer(IncomingResponse response, ReadOnlyMemory<byte> asked)
    {
        var error = ErrorOf(response) switch
        {
            ("MalformedRequest", _) => Case("BadRequest", ("req", Quote(asked))),
            ("BuildRequestFailed" or "ExecuteRequestFailed", var reason) => Case("RequestFailed", ("error", reason)),
            ("WsPushUnknownChannel", var channel) => Case("WsPushFailed", ("req", $"channel {Field(channel, "channel_id")} is not open")),
            ("WsPushNoBlob", _) => Case("WsPushFailed", ("req", "the push has no blob")),
            ("WsPushBadText", _) => Case("WsPushFailed", ("req", "the text is not UTF-8")),
            _ => null,
        };
        return error is null ? null : Write(Case("Err", error));
    }
}
