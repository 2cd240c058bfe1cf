namespace ProcessLib.Http;

/// <summary>Which other origins' pages may call an anonymous route and read its answers. They never do so with cookies.</summary>
public sealed record CorsRules
{
    /// <summary>Origins such as <c>https://example.com</c> or <c>http://localhost:5173</c>, or <c>*</c> for all.</summary>
    public required IReadOnlyList<string> Origins { get; init; }

    /// <summary>The headers that a page may send, beyond those that browsers always allow. By default it may send any.</summary>
    public IReadOnlyList<string>? RequestHeaders { get; init; }

    /// <summary>The response's headers that a page may read, beyond those that browsers always show. Defaults to none.</summary>
    public IReadOnlyList<string> ResponseHeaders { get; init; } = [];

    /// <summary>How long a browser may remember that a request is allowed. Defaults to 10 minutes.</summary>
    public TimeSpan MaxAge { get; init; } = TimeSpan.FromMinutes(10);

    /// <summary>Refuses what would never match, or could not be sent.</summary>
    internal CorsRules Checked()
    {
        if (Origins.Count == 0)
            throw new ArgumentException("Name the origins whose pages may call the route, or \"*\" for all.");
        foreach (var origin in Origins)
        {
            if (origin != "*" && !IsOrigin(origin))
            {
                throw new ArgumentException(
                    $"'{origin}' is not an origin as browsers send it. Write one as https://example.com or http://localhost:5173: " +
                    "in ASCII, with no path, wildcard, final slash or default port.");
            }
        }

        foreach (var name in (string[])[.. RequestHeaders ?? [], .. ResponseHeaders])
        {
            if (!HeaderText.IsToken(name))
                throw new ArgumentException($"'{name}' is not the name of a header. Give each name by itself.");
        }

        return this;
    }

    private static bool IsOrigin(string text) =>
        text.Split("://") is [var scheme, { Length: > 0 } host] && HeaderText.IsToken(scheme) && UrlText.Encode(host, "-._:[]") == host
        && !host.EndsWith(scheme switch { "http" => ":80", "https" => ":443", _ => ":" }, StringComparison.Ordinal);
}
