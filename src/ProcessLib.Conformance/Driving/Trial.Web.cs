using System.Net.Sockets;

namespace ProcessLib.Conformance;

// HTTP written by hand, since a library would mend the very requests that a case gets wrong on purpose.
internal sealed partial class Trial
{
    public const string JsonType = "Content-Type: application/json";

    public Task<HttpText> Web(string requestLine, params string[] headers) => Exchange(requestLine, null, headers);

    public Task<HttpText> Post(string path, Bytes body, params string[] headers) => Exchange($"POST {path}", body, headers);

    /// <summary>Asks for a WebSocket. The answer's <see cref="HttpText.Link"/> is the socket, if its status is 101.</summary>
    public Task<HttpText> Upgrade(string path, params string[] headers) =>
        Exchange($"GET {path}", null, [.. Link.UpgradeHeaders, .. headers]);

    public async Task<Link> Connect(string host, int port)
    {
        var socket = Owning(new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true });
        await socket.ConnectAsync(host, port, Token);
        return Owning(new Link(this, socket, isClient: true));
    }

    /// <summary>Listens on a free port of the loopback, whose host and port become the variable <paramref name="name"/>.</summary>
    public Listener Listen(string name = "outside")
    {
        var listener = Owning(new Listener(this));
        Vars[name] = $"127.0.0.1:{listener.Port}";
        return listener;
    }

    /// <summary>Posts the right password's hash, or the one given.</summary>
    public Task<HttpText> LogIn(string query = "", string subdomain = "", string host = "<host>", string? hash = null) =>
        _session.Logins.PostAsync(this, query, subdomain, host, hash);

    /// <summary>Logs in, and gives the <c>Cookie</c> header to send from then on.</summary>
    public async Task<string> Cookie(string subdomain = "", string host = "<host>") =>
        "Cookie: " + (await LogIn("", subdomain, host).Is(200)).Header("set-cookie")?.Split(';')[0];

    private async Task<HttpText> Exchange(string requestLine, Bytes? body, string[] headers)
    {
        List<string> lines = [$"{requestLine} HTTP/1.1", .. headers];
        if (!headers.Any(header => header.StartsWith("Host:", StringComparison.Ordinal)))
            lines.Add("Host: <host>");
        body = body is null ? null : Vars.Fill(body);
        if (body is not null)
            lines.Add($"Content-Length: {body.Raw.Length}");
        Note($"http: {Vars.Fill(requestLine)}");
        var link = await Connect(_session.Node.Url.IdnHost, _session.Node.Url.Port);
        await link.Write(new Bytes(Vars.Fill((Bytes)(string.Join("\r\n", lines) + "\r\n\r\n")).Raw + body?.Raw));
        return await link.ReadHttp(hasBody: !requestLine.StartsWith("HEAD", StringComparison.Ordinal));
    }
}
