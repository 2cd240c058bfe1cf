using System.Net.Http.Headers;
using System.Text;
using ProcessLib.Generated;

namespace ProcessLib.Http;

/// <summary>Sends a generated client's calls as a hyperapp's page does (STB-2).</summary>
internal sealed class HttpContractChannel : ContractChannel
{
    private const int LongestReason = 1000;
    private const string LoginAdvice = " Check that the HttpClient has the node's login cookie.";
    private const string PathAdvice = " If the package binds another path than it declares, pass one such as path: _ => \"/api\".";

    private readonly HttpClient _http;
    private readonly string _root;
    private readonly UriKind _kind;
    private readonly Func<string, string>? _path;

    public HttpContractChannel(HttpClient http, string url, Func<string, string>? path)
    {
        var isAbsolute = url.StartsWith("http://", StringComparison.OrdinalIgnoreCase)
            || url.StartsWith("https://", StringComparison.OrdinalIgnoreCase);
        if ((!isAbsolute && !url.StartsWith('/')) || url.AsSpan().ContainsAny('?', '#'))
        {
            throw new ArgumentException(
                $"'{url}' is not a process's root. Give one such as http://localhost:8080/todo:todo:you.os, or /todo:todo:you.os.",
                nameof(url));
        }

        (_http, _root, _kind, _path) = (http, url.TrimEnd('/'), isAbsolute ? UriKind.Absolute : UriKind.Relative, path);
    }

    internal override ReadOnlyMemory<byte> Send(ContractMethod method, byte[] body, CancellationToken cancellationToken)
    {
        using var request = RequestFor(method, body);
        using var response = _http.Send(request, cancellationToken);
        return BodyOf(response, method, request, cancellationToken);
    }

    internal override async Task<T> SendAsync<T>(
        ContractMethod method, byte[] body, WireConverter<T> result, CancellationToken cancellationToken)
    {
        using var request = RequestFor(method, body);
        using var response = await _http.SendAsync(request, cancellationToken);
        return Read(BodyOf(response, method, request, cancellationToken), result);
    }

    // The client has read the whole content by now, so this does not wait.
    private static byte[] BodyOf(
        HttpResponseMessage response, ContractMethod method, HttpRequestMessage request, CancellationToken cancellationToken)
    {
        using var content = new MemoryStream();
        response.Content.CopyTo(content, null, cancellationToken);

        // A node answers a stranger with its login page, and an app an unknown path with its own, both with 200.
        if (response.IsSuccessStatusCode && content.GetBuffer().AsSpan(0, (int)content.Length).TrimStart(" \t\r\n"u8) is [(byte)'<', ..])
        {
            throw new HttpRequestException(
                HttpRequestError.InvalidResponse,
                $"{method.Title} got a web page from {request.Method} {request.RequestUri}, in place of JSON.{LoginAdvice}{PathAdvice}");
        }

        if (response.IsSuccessStatusCode)
            return content.ToArray();

        var status = (int)response.StatusCode;
        var reason = Encoding.UTF8.GetString(content.GetBuffer(), 0, (int)Math.Min(content.Length, LongestReason));
        var advice = status switch
        {
            401 => LoginAdvice,
            404 or 405 => PathAdvice,
            _ => "",
        };
        throw new HttpRequestException(
            $"{method.Title} got status {status} from {request.Method} {request.RequestUri}.{advice} {reason}".TrimEnd(),
            null,
            response.StatusCode);
    }

    // A declared path is another publisher's text, and the client holds the login for every process of the node.
    private static bool StaysUnderRoot(string path) =>
        path.StartsWith('/')
        && !path.StartsWith("//", StringComparison.Ordinal)
        && !path.Contains('\\')
        && !Array.Exists(Uri.UnescapeDataString(path).Split('/', '?', '#'), segment => segment.Trim() == "..");

    private HttpRequestMessage RequestFor(ContractMethod method, byte[] body)
    {
        if (method.IsMarked && method.HttpMethod is null)
            throw new InvalidOperationException($"{method.Title} is not open to HTTP. Call it by message, with Client<T>(address).");
        var declared = method.HttpPath ?? HttpCalls.UsualPath;
        var path = _path is null ? declared : _path(declared);
        if (path is null || !StaysUnderRoot(path))
            throw new InvalidOperationException(
                $"The path '{path}' of {method.Title} is not under the process's root. Pass another as path.");

        var verb = method.HttpMethod ?? "POST";
        var request = new HttpRequestMessage(new HttpMethod(verb), new Uri(_root + path, _kind));
        if (method.HasArguments || verb is not ("GET" or "HEAD"))
            request.Content = new ByteArrayContent(body) { Headers = { ContentType = new MediaTypeHeaderValue("application/json") } };
        return request;
    }
}
