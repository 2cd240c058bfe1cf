using System.Net;
using System.Text;

namespace ProcessLib.Http;

/// <summary>Percent-encoding without <see cref="Uri"/>, whose assembly would be in every web app's component.</summary>
internal static class UrlText
{
    private const string Digits = "0123456789ABCDEF";

    /// <summary>Encodes all but letters, digits and <paramref name="kept"/>.</summary>
    public static string Encode(string text, string kept)
    {
        var encoded = new StringBuilder(text.Length);
        foreach (var b in Encoding.UTF8.GetBytes(text))
        {
            if (char.IsAsciiLetterOrDigit((char)b) || kept.Contains((char)b))
                encoded.Append((char)b);
            else
                encoded.Append('%').Append(Digits[b >> 4]).Append(Digits[b & 15]);
        }

        return encoded.ToString();
    }

    /// <summary>Decodes part of a path, where a plus is a plus.</summary>
    public static string Decode(string text) =>
        text.Contains('%') ? WebUtility.UrlDecode(text.Replace("+", "%2B", StringComparison.Ordinal)) : text;

    /// <summary>A path as the server keeps it: with a slash before, and none after unless it is the root (HTTP-6).</summary>
    public static string Normalize(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        path = path.StartsWith('/') ? path : "/" + path;
        return path.Length > 1 && path.EndsWith('/') ? path[..^1] : path;
    }
}
