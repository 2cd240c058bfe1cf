using System.Globalization;
using System.Net.Sockets;
using System.Net.WebSockets;
using System.Security.Authentication;
using System.Text;
using System.Text.Json;
using ProcessLib.Eth;

namespace ProcessLib.ReferenceHost;

/// <summary>What WebSocket and HTTP providers share: the address, the credentials, and JSON-RPC's framing.</summary>
internal sealed class RpcServer
{
    public const long InvalidParams = -32602;

    // Shorter parts of a URL are words such as "v3" or "mainnet".
    private const int ShortestKey = 8;

    private static readonly TimeSpan ConnectWait = TimeSpan.FromSeconds(10);

    private readonly string[] _secrets;

    public RpcServer(RpcEndpoint endpoint)
    {
        var uri = endpoint.Parse()!;
        var login = Uri.UnescapeDataString(uri.UserInfo);
        Uri = new Uri(uri.GetComponents(UriComponents.HttpRequestUrl, UriFormat.UriEscaped));
        Authorization = endpoint.Auth switch
        {
            RpcAuthorization.Basic basic => "Basic " + (basic.Value.Contains(':') ? Base64(basic.Value) : basic.Value),
            RpcAuthorization.Bearer bearer => "Bearer " + bearer.Value,
            RpcAuthorization.Raw raw => raw.Value,
            _ => login.Length > 0 ? "Basic " + Base64(login.Contains(':') ? login : login + ":") : null,
        };
        string[] inUrl = [.. uri.PathAndQuery.Split('/', '?', '&', '=').Where(part => part.Length >= ShortestKey)];
        string[] secrets =
        [
            .. inUrl,
            .. inUrl.Select(Uri.UnescapeDataString),
            Authorization?.Split(' ')[^1] ?? "",
            login.Split(':')[^1],
            endpoint.Auth?.Secret.Split(':')[^1] ?? "",
        ];
        _secrets = [.. secrets.Where(secret => secret.Length > 0).Distinct().OrderByDescending(secret => secret.Length)];

        static string Base64(string text) => Convert.ToBase64String(Encoding.UTF8.GetBytes(text));
    }

    public Uri Uri { get; }

    public string? Authorization { get; }

    /// <summary>Rust's SDK sends null for no parameters, which not every server takes.</summary>
    public static byte[] Frame(long id, string method, RawJson parameters) =>
        [
            .. Encoding.UTF8.GetBytes(string.Create(CultureInfo.InvariantCulture, $"{{\"jsonrpc\":\"2.0\",\"id\":{id},\"method\":")),
            .. Json.Serialize(method),
            .. ",\"params\":"u8, .. parameters.IsNull ? "[]"u8 : parameters.Utf8, (byte)'}'];

    /// <summary>In the form of a provider's own refusal of a large query, which makes a caller ask for less.</summary>
    public static EthResponse TooLarge(int limit) =>
        new EthResponse.Err(new EthError.RpcError(InvalidParams, $"the result is over the node's limit of {limit} bytes; ask for less"));

    public static bool IsTransportFailure(Exception e) =>
        e is HttpRequestException or WebSocketException or IOException or ObjectDisposedException or OperationCanceledException;

    /// <summary>In our own words, since an exception's may quote the URL or the server.</summary>
    public static ProviderException Explain(Exception e) => new(e.GetBaseException() switch
    {
        SocketException socket => $"the connection failed ({socket.SocketErrorCode})",
        AuthenticationException => "its TLS certificate or handshake was not accepted",
        TimeoutException or OperationCanceledException => "the connection timed out",
        _ => "the connection was lost",
    });

    /// <summary>It follows no redirect, which would take the credentials elsewhere, and tells the server of no trace.</summary>
    public SocketsHttpHandler CreateHandler() => new()
    {
        AllowAutoRedirect = false,
        UseCookies = false,
        UseProxy = !Uri.IsLoopback,
        ConnectTimeout = ConnectWait,
        PooledConnectionLifetime = TimeSpan.FromMinutes(5),
        ActivityHeadersPropagator = null,
    };

    /// <summary>
    /// Gives the answer in a message, or null if it has none. A server may quote the key that it refuses, so errors are cleaned.
    /// </summary>
    public EthResponse? AnswerOf(JsonRpcMessage message)
    {
        if (message.Error is not { } error)
            return message.Result is { } result ? new EthResponse.Response(result) : null;

        // A revert's data is hex from the contract, and must stay whole.
        var data = error.Data?.ToString();
        var hasSecret = data is not null && !data.StartsWith("\"0x", StringComparison.Ordinal) && Hide(data) != data;
        return new EthResponse.Err(new EthError.RpcError(error.Code, Hide(error.Message), hasSecret ? null : error.Data));
    }

    private string Hide(string text) => _secrets.Aggregate(text, (rest, secret) => rest.Replace(secret, "***", StringComparison.Ordinal));
}

/// <summary>A JSON-RPC response or notification. A <c>Result</c> that is null is absent; one of JSON's null is there.</summary>
[WireConverter(typeof(JsonRpcMessageConverter))]
internal sealed record JsonRpcMessage(long? Id, RawJson? Result, JsonRpcMessage.Failure? Error, JsonRpcMessage.Notice? Params)
{
    [Wire]
    internal sealed record Failure(long Code, string Message, RawJson? Data);

    [Wire]
    internal sealed record Notice(RawJson Subscription, RawJson Result);
}

internal sealed class JsonRpcMessageConverter : WireConverter<JsonRpcMessage>
{
    public override JsonRpcMessage Read(ref WireReader reader)
    {
        var message = new JsonRpcMessage(null, null, null, null);
        reader.StartObject();
        while (reader.NextField(out var name))
        {
            if (name == "result")
                message = message with { Result = reader.Read<RawJson>() };
            else if (name == "id" && reader.Peek() == JsonValueKind.Number)
                message = message with { Id = reader.ReadInt64() };
            else if (name == "error" && reader.Peek() != JsonValueKind.Null)
                message = message with { Error = reader.Read<JsonRpcMessage.Failure>() };
            else if (name == "params")
                message = message with { Params = reader.Read<JsonRpcMessage.Notice>() };
            else
                reader.Skip();
        }

        return message;
    }

    public override void Write(WireWriter writer, JsonRpcMessage value) => throw new NotSupportedException("Only servers write these.");
}
