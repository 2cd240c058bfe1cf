using System.Globalization;
using System.Net;
using System.Net.Http.Headers;
using System.Text;
using System.Text.Json;
using ProcessLib.Http;

namespace ProcessLib.Kit;

/// <summary>Talks to a running node, ours or Hyperdrive, through its RPC endpoint (RPC-1 to RPC-5).</summary>
internal sealed class NodeClient(Uri url) : IDisposable
{
    public static readonly TimeSpan DefaultTimeout = TimeSpan.FromSeconds(15);

    // The node answers 408 by itself. This is for one that hangs.
    private static readonly TimeSpan Slack = TimeSpan.FromSeconds(15);

    private readonly HttpClient _http = new(
        new SocketsHttpHandler
        {
            UseProxy = !url.IsLoopback,
            AllowAutoRedirect = false,
            ConnectTimeout = TimeSpan.FromSeconds(5),
        })
    {
        Timeout = Timeout.InfiniteTimeSpan,
    };

    public string Url { get; } = url.GetLeftPart(UriPartial.Path).TrimEnd('/');

    /// <exception cref="KitException">There is no node, it refused, or no response came.</exception>
    public async Task<RpcReply> CallAsync(RpcMessage message, TimeSpan timeout, CancellationToken stopping)
    {
        var answer = await PostAsync(message, timeout, stopping);
        try
        {
            var (body, blob) = Json.Deserialize<RpcResponse>(answer);

            // The blob comes as the character codes of its base64 text.
            return new RpcReply(body, blob is null ? null : Convert.FromBase64String(Encoding.ASCII.GetString(blob.Bytes.Span)));
        }
        catch (Exception e) when (e is JsonException or FormatException)
        {
            throw NotANode("an answer that is not a node's", e);
        }
    }

    /// <summary>Sends a request that expects no response.</summary>
    public Task SendAsync(RpcMessage message, CancellationToken stopping) => PostAsync(message, null, stopping);

    /// <summary>The node's name, or null if it does not give it (HOM-5).</summary>
    public async Task<string?> TryGetNameAsync(CancellationToken stopping)
    {
        try
        {
            return await _http.GetStringAsync(new Uri(Url + "/our"), stopping).WaitAsync(Slack, stopping);
        }
        catch (Exception e) when (e is HttpRequestException or TimeoutException)
        {
            return null;
        }
    }

    public void Dispose() => _http.Dispose();

    private async Task<byte[]> PostAsync(RpcMessage message, TimeSpan? timeout, CancellationToken stopping)
    {
        var seconds = (ulong?)timeout?.TotalSeconds;
        var json = Json.Serialize(message with { ExpectsResponse = seconds, Mime = "application/octet-stream" });
        using var request = new HttpRequestMessage(HttpMethod.Post, Url + RpcMessage.Path) { Content = new ByteArrayContent(json) };
        request.Content.Headers.ContentType = new MediaTypeHeaderValue("application/json");
        if (seconds is { } wait)
            request.Headers.Add("X-Hyperware-Http-Server-Timeout", wait.ToString(CultureInfo.InvariantCulture));

        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        deadline.CancelAfter(timeout.GetValueOrDefault() + Slack);
        try
        {
            using var response = await _http.SendAsync(request, deadline.Token);
            var answer = await response.Content.ReadAsByteArrayAsync(deadline.Token);
            return response.StatusCode == HttpStatusCode.OK ? answer : throw Refusal(response.StatusCode, message, answer);
        }
        catch (Exception e) when (e is HttpRequestException or OperationCanceledException && !stopping.IsCancellationRequested)
        {
            throw new KitException(
                $"No node answers at {Url}. Start one with `pkit boot-fake-node`, or say where it is with --port or --url.",
                e);
        }
    }

    private KitException Refusal(HttpStatusCode status, RpcMessage message, byte[] answer) => status switch
    {
        HttpStatusCode.RequestTimeout or HttpStatusCode.GatewayTimeout => new NoResponseException(message, message.Node is null
            ? "check that it is running, and that it answers this body. The node's terminal may say more."
            : Encoding.UTF8.GetString(answer).Contains("is offline", StringComparison.Ordinal)
                ? $"{message.Node} is offline, or unknown to the node at {Url}."
                : "check that it runs there, with \"request_networking\", and answers this body from another node. " +
                  $"To ask as {message.Node} itself, give that node's --port in place of --node."),
        HttpStatusCode.Forbidden => new KitException(
            $"The node at {Url} refuses local commands. Run pkit on its machine, and start it with its RPC endpoint on (Hyperdrive: --expose-local)."),
        HttpStatusCode.RequestEntityTooLarge => new KitException(
            $"The message is too large for the node at {Url}. Make it smaller, or raise the node's limit."),
        HttpStatusCode.BadRequest => new KitException(
            $"The node at {Url} refused the message. {Encoding.UTF8.GetString(answer.AsSpan(0, Math.Min(answer.Length, 300))).ReplaceLineEndings(" ")}"),
        _ => NotANode($"HTTP {(int)status}", null),
    };

    private KitException NotANode(string what, Exception? cause) =>
        new($"{Url} gave {what}. Check that --port or --url names a node, and that its RPC endpoint is on.", cause);
}

/// <summary>The node took a request, and no response came.</summary>
internal sealed class NoResponseException(RpcMessage request, string why)
    : KitException($"No response came from {(request.Node is null ? "" : request.Node + "@")}{request.Process}: {why}");

internal sealed record RpcReply(ReadOnlyMemory<byte> Body, byte[]? Blob);
