using System.Net;
using System.Net.Http.Headers;
using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace ProcessLib.Conformance;

/// <summary>A node's RPC endpoint, and the app store's requests that go through it.</summary>
internal sealed class RpcClient(Uri url) : IDisposable
{
    public const string Path = "/rpc:distro:sys/message";
    public const string Stored = """{"NewPackageResponse":"Success"}""";
    public const string Installed = """{"InstallResponse":"Success"}""";

    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false, UseCookies = false })
    {
        Timeout = Timeout.InfiniteTimeSpan,
    };

    public static string PackageJson(string id) => $$"""{"package_name":"{{id.Split(':')[0]}}","publisher_node":"{{id.Split(':')[1]}}"}""";

    public static string HashOf(Bytes zip) => Convert.ToHexStringLower(SHA256.HashData(zip.ToArray()));

    public static string NewPackageBody(string package) => $$"""{"NewPackage":{"package_id":{{PackageJson(package)}},"mirror":false} }""";

    public static string InstallBody(string package, string hash) => $$"""
        {"Install":{"package_id":{{PackageJson(package)}},"version_hash":"{{hash}}","metadata":{"name":"Conformance probes","properties":
        {"package_name":"{{package.Split(':')[0]}}","publisher":"{{package.Split(':')[1]}}","current_version":"0.1.0","mirrors":[],
        "code_hashes":[["0.1.0",""]],"wit_version":1} } } }
        """;

    public static string Describe(Msg answer) =>
        answer.Kind == "timeout" ? "no response" : $"{Variables.Show(answer.Body)} {Variables.Show(answer.Blob ?? "")}";

    public async Task<(int Status, string Text)> GetAsync(string path, CancellationToken cancellationToken)
    {
        using var response = await _http.GetAsync(new Uri(url, path), cancellationToken);
        return ((int)response.StatusCode, await response.Content.ReadAsStringAsync(cancellationToken));
    }

    /// <summary>Sends a request to a process or an address. Gives the response, or for a 408 or 504 a <c>timeout</c>.</summary>
    public async Task<Msg> SendAsync(Msg request, CancellationToken cancellationToken)
    {
        var target = request.Peer!.Split('@');
        var json = new JsonObject
        {
            ["node"] = target.Length > 1 ? target[0] : null,
            ["process"] = target[^1],
            ["expects_response"] = request.Timeout,
            ["body"] = request.Body!.Text,
            ["metadata"] = request.Metadata,
            ["mime"] = request.Mime,
            ["data"] = request.Blob is { } blob ? JsonValue.Create(blob.ToArray()) : null,
        };
        using var post = new HttpRequestMessage(HttpMethod.Post, new Uri(url, Path))
        {
            Content = new ByteArrayContent(JsonSerializer.SerializeToUtf8Bytes(json)),
        };
        post.Content.Headers.ContentType = new MediaTypeHeaderValue("application/json");
        post.Headers.Add("X-Hyperware-Http-Server-Timeout", $"{request.Timeout ?? Long}");
        using var response = await _http.SendAsync(post, cancellationToken);
        var body = await response.Content.ReadAsByteArrayAsync(cancellationToken);
        if (response.StatusCode is HttpStatusCode.RequestTimeout or HttpStatusCode.GatewayTimeout)
            return new Msg { Kind = "timeout" };
        Require(
            response.StatusCode != HttpStatusCode.Forbidden,
            $"The RPC endpoint of {url} is closed. Start the node with --expose-local, and name it as localhost.");
        Require(
            response.IsSuccessStatusCode,
            $"The RPC endpoint of {url} answered {(int)response.StatusCode}: {Variables.Show(Bytes.Of(body))}");
        return request.Timeout is null ? new Msg() : Read(body);
    }

    public Task<Msg> CallAsync(string process, string body, Bytes? blob, CancellationToken cancellationToken) =>
        SendAsync(CallStep(process, body) with { Blob = blob }, cancellationToken);

    /// <summary>Gives null, or else the store's refusal.</summary>
    public async Task<string?> TryInstallAsync(string package, Bytes zip, CancellationToken cancellationToken)
    {
        var answer = await CallAsync(StoreId, NewPackageBody(package), zip, cancellationToken);
        if (answer.Body?.Raw == Stored)
            answer = await CallAsync(StoreId, InstallBody(package, HashOf(zip)), null, cancellationToken);
        return answer.Body?.Raw == Installed ? null : Describe(answer);
    }

    public Task<Msg> UninstallAsync(string package, CancellationToken cancellationToken) =>
        CallAsync(StoreId, $$"""{"Uninstall":{{PackageJson(package)}} }""", null, cancellationToken);

    public void Dispose() => _http.Dispose();

    private static byte[] BytesOf(JsonElement numbers) => [.. numbers.EnumerateArray().Select(number => number.GetByte())];

    private static Msg Read(byte[] answer)
    {
        using var json = JsonDocument.Parse(answer);
        var response = new Msg { Kind = "response", Body = Bytes.Of(BytesOf(json.RootElement.GetProperty("body"))) };
        return json.RootElement.GetProperty("lazy_load_blob") is { ValueKind: JsonValueKind.Object } blob
            ? response with
            {
                Mime = blob.GetProperty("mime").GetString(),
                Blob = Bytes.Of(Convert.FromBase64String(Bytes.Of(BytesOf(blob.GetProperty("bytes"))).Raw)),
            }
            : response;
    }
}
