using System.Buffers.Text;
using System.Globalization;
using System.Text;
using System.Text.Json;
using Microsoft.AspNetCore.Http;
using ProcessLib.Http;

namespace ProcessLib.ReferenceHost;

/// <summary>Turns an HTTP request into a message, and the process's response into the HTTP response.</summary>
internal sealed class Delivery(ServiceContext node, HttpOptions options, Bindings bindings, Intakes intakes, Notices notices)
{
    private const string TimeoutHeader = "X-Hyperware-Http-Server-Timeout";

    // Longer than the wait for an answer, since the old version first finishes the requests that it has.
    private const ulong UsualHoldSeconds = 60;

    private readonly ulong _usualWait = options.IsFakeNode ? 600UL : 15UL;
    private readonly ulong _longestWait = WireTime.ToSeconds(node.Limits.MaxHttpWait);
    private readonly BodyBudget _bodies = new(node.Limits.MaxHttpBufferedBytes);
    private int _held;

    public int Held => Volatile.Read(ref _held);

    /// <summary>Waits until the visit's package is released, and routes it again.</summary>
    public async Task AfterHoldAsync(Visit visit, Task hold)
    {
        var (http, since) = (visit.Http, visit.HeldSince ?? node.Time.GetTimestamp());
        var left = TimeSpan.FromSeconds(Wait(http, UsualHoldSeconds)) - node.Time.GetElapsedTime(since);
        using (var limit = new CancellationTokenSource(left > TimeSpan.Zero ? left : TimeSpan.Zero, node.Time))
        using (var any = CancellationTokenSource.CreateLinkedTokenSource(limit.Token, http.RequestAborted, node.Stopping))
        {
            node.Print($"a request to {PathSpelling.ProcessOf(visit.Path) ?? SystemProcesses.Homepage} waits for its new version.", 2);
            Interlocked.Increment(ref _held);
            await node.WaitAsync(hold, any.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            Interlocked.Decrement(ref _held);
        }

        if (http.RequestAborted.IsCancellationRequested)
            return;
        var next = hold.IsCompleted
            ? visit.Entrance.RouteAsync(visit with { HeldSince = since })
            : RefuseAsync(http, new(null, StatusCodes.Status503ServiceUnavailable, "The app is being upgraded. Try again."));
        await next.ConfigureAwait(false);
    }

    public async Task ToProcessAsync(Visit visit, RouteMatch<Binding> match)
    {
        var (http, path, mounted) = (visit.Http, visit.Path, visit.Entrance as MountedRequest);
        using var share = _bodies.Open();
        var most = Math.Min(node.Limits.MaxHttpBodyBytes, node.Limits.MaxMessageBytes);
        if ((visit.Body ?? await http.ReadBodyAsync(most, share, mayRaise: mounted is null).ConfigureAwait(false)) is not { } body)
            return;
        var incoming = new IncomingHttpRequest(
            http.PeerWithPort,
            http.Request.Method,
            $"http://{HostOf(http)}{path}",
            match.Pattern,
            RequestParts.HeadersOf(mounted?.Headers() ?? http.Request.Headers, out var headers),
            match.Parameters,
            RequestParts.QueryOf(mounted?.Query() ?? http.Request.QueryString, out var query));
        var user = mounted?.User()?.Wire;
        var request = new Request(match.Value.Owner, Json.Serialize<HttpServerRequest>(new HttpServerRequest.Http(incoming)))
        {
            Blob = new Blob(body),
            TimeoutSeconds = Wait(http, _usualWait),
            Metadata = headers is null && query is null && user is null
                ? null
                : new HttpDetails { Headers = headers, Query = query, HostUser = user }.ToMetadata(),
        };
        var outcome = intakes.Of(request.Target) is { } intake
            ? await intake.CallAsync(request, match.Value, Math.Min(_usualWait, _longestWait), http.RequestAborted).ConfigureAwait(false)
            : bindings.IsCurrent(match.Value) ? Outcome.Gone(request.Target) : Outcome.LookAgain;
        var answering = outcome.IsLookAgain ? visit.Entrance.RouteAsync(visit with { Body = body })
            : outcome.Response is not { } response ? RefuseAsync(http, outcome)
            : share.TryAdd(response.Blob?.Bytes.Length ?? 0) ? AnswerAsync(http, response, mounted)
            : BodyBudget.RefuseAsync(http);
        await answering.ConfigureAwait(false);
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
        else if (await CallForToolAsync(http, request).ConfigureAwait(false) is { } response)
            await AnswerRpcAsync(http, response).ConfigureAwait(false);
    }

    private static string HostOf(HttpContext http) => http.Request.Host.Host is { Length: > 0 } host ? host : "localhost";

    // A tool's request comes from the server's address too. This reads more loosely than any guest's parser would.
    private static bool NamesUser(string? metadata)
    {
        JsonReaderOptions options = new() { MaxDepth = int.MaxValue, CommentHandling = JsonCommentHandling.Skip };
        var reader = new Utf8JsonReader(Encoding.UTF8.GetBytes(metadata ?? ""), options);
        try
        {
            while (reader.Read())
            {
                if (reader is { CurrentDepth: 1, TokenType: JsonTokenType.PropertyName } && reader.ValueTextEquals("host_user"u8))
                    return true;
            }
        }
        catch (Exception e) when (e is JsonException or InvalidOperationException)
        {
            // Metadata need not be JSON.
        }

        return HttpDetails.Read(metadata).HostUser is not null;
    }

    private static Task RefuseAsync(HttpContext http, Outcome outcome)
    {
        if (outcome.Status == StatusCodes.Status503ServiceUnavailable)
            http.Response.Headers.RetryAfter = "1";
        return http.RefuseAsync(outcome.Status, outcome.Reason);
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

    private Task AnswerAsync(HttpContext http, IncomingResponse response, MountedRequest? mounted)
    {
        // A client takes a status below 200 as interim, and would wait for another.
        if (!Json.TryDeserialize<HttpReply>(response.Body.Span, out var head) || head.Status is < 200 or > 999)
        {
            node.Print(
                $"{response.Source.Process} answered an HTTP request with something other than a status from 200 to 999 and headers.",
                1);
            return http.RefuseAsync(StatusCodes.Status500InternalServerError, "The app's answer is not an HTTP response.");
        }

        var headers = mounted is null ? http.Response.Headers : new HeaderDictionary();
        if (SetHeaders(headers, head, response) is { } problem)
        {
            notices.Print(response.Source.Process, "response", $"refused a response of {response.Source.Process}: {problem}");
            headers.Clear();
            return http.RefuseAsync(StatusCodes.Status500InternalServerError, $"The app's answer cannot be sent: {problem}");
        }

        if (mounted is not null)
            return new MountedResponse(mounted, http).SendAsync(head.Status, headers, response.Blob?.Bytes ?? default);
        http.Response.StatusCode = head.Status;
        if (head.Status is 204 or 205 or 304)
            return Task.CompletedTask;
        http.Response.ContentType ??= "application/octet-stream";
        return http.WriteContentAsync(response.Blob?.Bytes ?? default);
    }

    /// <summary>Gives null, or why a header cannot be sent.</summary>
    private string? SetHeaders(IHeaderDictionary headers, HttpReply head, IncomingResponse response)
    {
        if (response.Metadata is not null)
            head = head with { Repeated = HttpDetails.Read(response.Metadata).Headers };
        foreach (var (name, last) in head.Headers)
        {
            headers.Remove(name);
            foreach (var value in head.ValuesOf(name, last))
            {
                if (!HttpSyntax.TryPassOn(name, value, response.Source.Process, notices, out var sent))
                    return HeaderText.Complaint(name);
                if (sent is not null)
                    headers.Append(name, sent);
            }
        }

        return null;
    }

    private Request ToRequest(RpcMessage message, HttpContext http) =>
        new(ProcessId.Parse(message.Process).At(message.Node ?? node.Address.Node), message.Body ?? "")
        {
            Metadata = NamesUser(message.Metadata) ? throw new FormatException("Only the server may set host_user.") : message.Metadata,
            Blob = message.Data is { } data ? new Blob(data, message.Mime) : null,
            TimeoutSeconds = message.ExpectsResponse is { } seconds ? Wait(http, seconds) : null,
        };

    private ulong Wait(HttpContext http, ulong otherwise) =>
        Math.Min(
            _longestWait,
            ulong.TryParse(http.Request.Headers[TimeoutHeader], NumberStyles.None, null, out var asked) ? asked : otherwise);

    private async ValueTask<IncomingResponse?> CallForToolAsync(HttpContext http, Request request)
    {
        try
        {
            return await node.CallAsync(request, http.RequestAborted).ConfigureAwait(false);
        }
        catch (SendException e)
        {
            var reason = e.Error.Kind == SendErrorKind.Offline
                ? $"The node {request.Target.Node} is offline or unknown."
                : $"{request.Target.Process} did not answer. {e.Message}";

            // Hyperware's tools expect 408, which would make a browser send the message again. Only browsers name an origin.
            var status = http.Request.Headers.Origin.Count == 0 ? StatusCodes.Status408RequestTimeout : StatusCodes.Status504GatewayTimeout;
            await http.RefuseAsync(status, reason).ConfigureAwait(false);
            return null;
        }
    }
}
