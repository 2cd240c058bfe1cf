using System.Text.RegularExpressions;

namespace ProcessLib.Testing;

/// <summary>Which requests a stub takes: an optional method, then a URL in which <c>*</c> stands for any text.</summary>
internal sealed partial class UrlPattern
{
    private readonly string _text;
    private readonly string _method;
    private readonly Regex _origin;
    private readonly Regex _rest;
    private readonly UriComponents _restParts;

    public UrlPattern(string pattern)
    {
        if (Syntax().Match(pattern) is not { Success: true, Groups: var parts })
            throw new FormatException($"'{pattern}' is not a pattern for requests. Write one such as GET https://example.com/rates/*.");
        var (scheme, host) = (parts["scheme"].Value.ToLowerInvariant(), parts["host"].Value);
        var (rest, usualPort) = (parts["rest"].Value, scheme is "https" or "wss" ? ":443" : ":80");
        (_text, _method) = (pattern, parts["method"].Value);

        // Apart, so that a star in the host cannot match into the path of another site's URL.
        _origin = Glob($"{scheme}://{(host.EndsWith(usualPort, StringComparison.Ordinal) ? host[..^usualPort.Length] : host)}", true);
        _rest = Glob(Uri.UnescapeDataString(rest.StartsWith('/') ? rest : "/" + rest), false);
        _restParts = rest.Contains('?') ? UriComponents.PathAndQuery : UriComponents.Path | UriComponents.KeepDelimiter;
    }

    public bool Matches(HttpMethod method, Uri url) =>
        (_method is "" || _method.Equals(method.Method, StringComparison.OrdinalIgnoreCase))
        && _origin.IsMatch($"{url.Scheme}://{url.Authority}")
        && _rest.IsMatch(Uri.UnescapeDataString(url.GetComponents(_restParts, UriFormat.UriEscaped)));

    public override string ToString() => _text;

    private static Regex Glob(string text, bool ignoresCase) => new(
        $@"\A{string.Join(".*", text.Split('*').Select(Regex.Escape))}\z",
        RegexOptions.Singleline | RegexOptions.CultureInvariant | (ignoresCase ? RegexOptions.IgnoreCase : RegexOptions.None));

    [GeneratedRegex(
        @"\A(?:(?<method>[a-z-]+) +)?(?<scheme>https?|wss?)://(?<host>[^/?#@\s]+)(?<rest>[/?][^#]*)?\z", RegexOptions.IgnoreCase)]
    private static partial Regex Syntax();
}
