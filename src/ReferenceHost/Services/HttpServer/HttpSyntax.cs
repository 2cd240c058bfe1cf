using System.Buffers;

namespace ProcessLib.ReferenceHost;

/// <summary>What may be written into an HTTP message on a guest's word.</summary>
internal static class HttpSyntax
{
    private static readonly SearchValues<char> TokenCharacters =
        SearchValues.Create("!#$%&'*+-.^_`|~0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz");

    private static readonly SearchValues<char> ValueCharacters = SearchValues.Create([
        .. Enumerable.Range(' ', '~' - ' ' + 1).Select(c => (char)c),
        '\t',
    ]);

    private static readonly HashSet<string> Framing = new(StringComparer.OrdinalIgnoreCase)
    {
        "Content-Length", "Transfer-Encoding", "Connection", "Keep-Alive", "Upgrade", "Trailer", "TE",
    };

    public static bool IsToken(string text) => text.Length > 0 && !text.AsSpan().ContainsAnyExcept(TokenCharacters);

    public static bool IsHeaderValue(string text) => !text.AsSpan().ContainsAnyExcept(ValueCharacters);

    /// <summary>
    /// False for a header that is malformed, or that says where a message ends: a guest could forge a second one with either.
    /// </summary>
    public static bool MayPassOn(string name, string value) => IsToken(name) && IsHeaderValue(value) && !Framing.Contains(name);
}
