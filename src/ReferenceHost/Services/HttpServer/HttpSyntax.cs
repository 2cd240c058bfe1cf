using System.Buffers;
using System.Text;
using System.Text.Unicode;
using ProcessLib.Http;

namespace ProcessLib.ReferenceHost;

/// <summary>What may be written into an HTTP message on a guest's word.</summary>
internal static class HttpSyntax
{
    private static readonly SearchValues<char> TokenCharacters =
        SearchValues.Create("!#$%&'*+-.^_`|~0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz");

    private static readonly HashSet<string> Framing = new(StringComparer.OrdinalIgnoreCase)
    {
        "Content-Length", "Transfer-Encoding", "Connection", "Keep-Alive", "Upgrade", "Trailer", "TE",
    };

    public static bool IsToken(string text) => text.Length > 0 && !text.AsSpan().ContainsAnyExcept(TokenCharacters);

    public static bool IsHeaderValue(string text) => HeaderText.IsPlain(text);

    /// <summary>Reads a value that came as Latin-1, which keeps every byte, as the UTF-8 that it most often is.</summary>
    public static string Decode(string value) =>
        !Ascii.IsValid(value) && !value.AsSpan().ContainsAnyExceptInRange('\0', '\xFF')
        && Encoding.Latin1.GetBytes(value) is var bytes && Utf8.IsValid(bytes)
            ? Encoding.UTF8.GetString(bytes)
            : value;

    /// <summary>False if the value is beyond ASCII and its header defines no encoding, so that the message cannot be sent.</summary>
    /// <param name="name">The header's name.</param>
    /// <param name="value">Its value.</param>
    /// <param name="sender">The process that set it.</param>
    /// <param name="notices">Is told of a header that is malformed.</param>
    /// <param name="sent">
    /// What to send. It is null for a header that is malformed (HTTP-19, HTTP-46), or that says where a message ends: a guest could forge
    /// a second message with either.
    /// </param>
    public static bool TryPassOn(string name, string value, ProcessId sender, Notices notices, out string? sent)
    {
        sent = null;
        if (Framing.Contains(name) || (IsToken(name) && (sent = HeaderText.Encode(name, value)) is not null))
            return true;
        if (IsToken(name) && !Ascii.IsValid(value))
            return false;
        notices.Print(sender, "header", $"left out the header '{name}' of {sender}: it has a character that HTTP forbids.");
        return true;
    }
}
