namespace ProcessLib.Http;

/// <summary>Turns what a route's handler returns into its response.</summary>
internal static class RouteResult
{
    private static readonly byte[] JsonHead = """{"status":200,"headers":{"Content-Type":"application/json"}}"""u8.ToArray();

    public static Response Of<T>(RouteRequest request, T value, WireConverter<T> converter)
    {
        if (value is HttpReply response)
            return request.Reply(response);
        if (value is string text)
            return request.Reply(HttpReply.Text(text));
        var json = Json.Serialize(value, converter);
        request.HasReply = true;
        return request.HasResponseHeaders
            ? request.Reply(HttpReply.Bytes(json, HttpReply.JsonType))
            : new Response(JsonHead) { Blob = new Blob(json) };
    }
}
