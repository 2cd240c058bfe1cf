using System.Text;
using ProcessLib.ReferenceHost;

namespace Compatibility;

/// <summary>A visitor of a node's web server.</summary>
internal sealed class Browser(Node node) : IDisposable
{
    private readonly HttpClient _http = new(new SocketsHttpHandler { UseCookies = false, UseProxy = false }) { BaseAddress = node.HttpUrl };

    public string? Cookie { get; set; }

    public Task LogInAsync(string password) => SendAsync("/login", $$"""{"password":"{{password}}"}""");

    public async Task TellAsync(string path, string? json = null) => Facts.Tell($"{path} {json}".Trim(), await SendAsync(path, json));

    /// <summary>Posts the JSON if there is any. Gives the status and the text.</summary>
    public async Task<string> SendAsync(string path, string? json = null)
    {
        using var request = new HttpRequestMessage(json is null ? HttpMethod.Get : HttpMethod.Post, path);
        if (json is not null)
            request.Content = new StringContent(json, Encoding.UTF8, "application/json");
        if (Cookie is not null)
            request.Headers.TryAddWithoutValidation("Cookie", Cookie);
        using var response = await _http.SendAsync(request);
        if (response.Headers.TryGetValues("Set-Cookie", out var cookies))
            Cookie = cookies.Single().Split(';')[0];
        return $"{(int)response.StatusCode} {(await response.Content.ReadAsStringAsync()).ReplaceLineEndings(" ")}";
    }

    public void Dispose() => _http.Dispose();
}
