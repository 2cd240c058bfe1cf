using System.Buffers.Text;
using System.Globalization;
using System.Text;
using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using ProcessLib.Http;

namespace ProcessLib.ReferenceHost;

/// <summary>Turns an HTTP request into a message, and the process's response into the HTTP response.</summary>
internal sealed class Delivery(ServiceContext node, HttpOptions options)
{
    private const string TimeoutHeader = "X-Hyperware-Http-Server-Timeout";

    private static readonly Dictionary<string, string> NoQuery = [];

    private readonly ulong _usualWait = options.IsFakeNode ? 600UL : 15UL;
    private readonly ulong _longestWait = WireTime.ToSeconds(node.Limits.MaxHttpWait);
    private readonly BodyBudget _bodies = new(node.Limits.MaxHttpBufferedBytes);

    public async Task ToProcessAsync(HttpContext http, string path, RouteMatch<Binding> match)
    {
        using var share = _bodies.Open();
        if (await http.ReadBodyAsync(Math.Min(node.Limits.MaxHttpBodyBytes, node.Limits.MaxMessageBytes), share).ConfigureAwait(false)
            is not { } body)
            return;
        var incoming = new IncomingHttpRequest(
            http.PeerWithPort,
            http.Request.Method,
            $"http://{HostOf(http)}{path}",
            match.Pattern,
            HeadersOf(http),
            match.Parameters,
            QueryOf(http));
        var request = new Request(match.Value.Owner, Json.Serialize<HttpServerRequest>(new HttpServerRequest.Http(incoming)))
        {
            Blob = new Blob(body),
            TimeoutSeconds = Wait(http, _usualWait),
        };
        if (await CallAsync(http, request).ConfigureAwait(false) is { } response)
            await (
                share.TryAdd(response.Blob?.Bytes.Length ?? 0) ? AnswerAsync(http, response) : BodyBudget.RefuseAsync(http)
            ).ConfigureAwait(false);
    }

    /// <summary>The endpoint by which tools send any request (RPC-1 to RPC-5).</summary>
    public async Task RpcAsync(HttpContext http)
    {
        // A page can post other types to another origin without asking first.
        if (!http.Request.HasJsonContentType())
        {
            await http.RefuseAsync(StatusCodes.Status415UnsupportedMediaType, "Send the message as application/json.")
                .ConfigureAwait(false);
            return;
        }

        using var share = _bodies.Open();
        if (await http.ReadBodyAsync(node.Limits.MaxRpcBodyBytes, share).ConfigureAwait(false) is not { } body)
            return;
        Request request;
        try
        {
            request = ToRequest(Json.Deserialize<RpcMessage>(body.Span), http);
        }
        catch (Exception e) when (e is JsonException or FormatException or ArgumentException)
        {
            await http.RefuseAsync(StatusCodes.Status400BadRequest, e.Message).ConfigureAwait(false);
            return;
        }

        if (request.TimeoutSeconds is null)
            await node.SendAsync(request, http.RequestAborted).ConfigureAwait(false);
        else if (await CallAsync(http, request).ConfigureAwait(false) is { } response)
            await AnswerRpcAsync(http, response).ConfigureAwait(false);
    }

    private static string HostOf(HttpContext http) => http.Request.Host.Host is { Length: > 0 } host ? host : "localhost";

    private static Dictionary<string, string> HeadersOf(HttpContext http)
    {
        var headers = new Dictionary<string, string>(http.Request.Headers.Count);
        foreach (var (name, values) in http.Request.Headers)
            headers[name.ToLowerInvariant()] = values is [.., { } last] && Ascii.IsValid(last) ? last : "";
        return headers;
    }

    private static Dictionary<string, string> QueryOf(HttpContext http)
    {
        if (!http.Request.QueryString.HasValue)
            return NoQuery;
        Dictionary<string, string> query = [];
        foreach (var pair in new QueryStringEnumerable(http.Request.QueryString.Value))
            query[pair.DecodeName().ToString()] = pair.DecodeValue().ToString();
        return query;
    }

    private static Task AnswerRpcAsync(HttpContext http, IncomingResponse response)
    {
        Blob? encoded = null;
        if (response.Blob is { } blob)
        {
            var text = new byte[Base64.GetMaxEncodedToUtf8Length(blob.Bytes.Length)];
            Base64.EncodeToUtf8(blob.Bytes.Span, text, out _, out _);
            encoded = new Blob(text, blob.Mime);
        }

        return http.ReplyAsync(StatusCodes.Status200OK, "text/html", Json.Serialize(new RpcResponse(response.Body, encoded)));
    }

    private Task AnswerAsync(HttpContext http, IncomingResponse response)
    {
        // A client takes a status below 200 as interim, and would wait for another.
        if (!Json.TryDeserialize<HttpReply>(response.Body.Span, out var head) || head.Status is < 200 or > 999)
        {
            node.Print(
                $"{response.Source.Process} answered an HTTP request with something other than a status from 200 to 999 and headers.",
                1);
            return http.RefuseAsync(StatusCodes.Status500InternalServerError, "The app's answer is not an HTTP response.");
        }

        http.Response.StatusCode = head.Status;
        foreach (var (name, value) in head.Headers)
        {
            if (HttpSyntax.MayPassOn(name, value))
                http.Response.Headers[name] = value;
        }

        if (head.Status is 204 or 205 or 304)
            return Task.CompletedTask;
        http.Response.ContentType ??= "application/octet-stream";
        return http.WriteContentAsync(response.Blob?.Bytes ?? default);
    }

    private Request ToRequest(RpcMessage message, HttpContext http) =>
        new(ProcessId.Parse(message.Process).At(message.Node ?? node.Address.Node), message.Body ?? "")
        {
            Metadata = message.Metadata,
            Blob = message.Data is { } data ? new Blob(data, message.Mime) : null,
            TimeoutSeconds = message.ExpectsResponse is { } seconds ? Wait(http, seconds) : null,
        };

    private ulong Wait(HttpContext http, ulong otherwise) =>
        Math.Min(
            _longestWait,
            ulong.TryParse(http.Request.Headers[TimeoutHeader], NumberStyles.None, null, out var asked) ? asked : otherwise);

    private async ValueTask<IncomingResponse?> CallAsync(HttpContext http, Request request)
    {
        try
        {
            return await node.CallAsync(request, http.RequestAborted).ConfigureAwait(false);
        }
        catch (SendException e)
        {
            var reason = e.Error.Kind == SendErrorKind.Offline
                ? $"The node {request.Target.Node} is offline or unknown."
                : $"{request.Target.Process} did not answer. Check that it is running, and that it and {node.Address.Process} may message each other.";
            await http.RefuseAsync(StatusCodes.Status408RequestTimeout, reason).ConfigureAwait(false);
            return null;
        }
    }
}
