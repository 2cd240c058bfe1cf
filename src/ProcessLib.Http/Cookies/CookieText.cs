using System.Globalization;

namespace ProcessLib.Http;

/// <summary>
/// Cookies as RFC 6265 writes them. A value is percent-encoded, as by ASP.NET Core, so that any text comes back as it was.
/// </summary>
internal static class CookieText
{
    // Browsers drop a larger one without a word.
    private const int MostBytes = 4096;

    /// <summary>Of several with one name it is the first, which a browser gives to the longest path.</summary>
    public static string? Find(IReadOnlyList<string> headers, string name)
    {
        foreach (var header in headers)
        {
            foreach (var pair in header.Split(';'))
            {
                var equals = pair.IndexOf('=');
                if (equals < 0 || pair[..equals].Trim() != name)
                    continue;
                var value = pair[(equals + 1)..].Trim();
                return UrlText.Decode(value is ['"', .., '"'] ? value[1..^1] : value);
            }
        }

        return null;
    }

    /// <summary>The value of a <c>Set-Cookie</c> header. <paramref name="root"/> is the app's own path.</summary>
    public static string Write(string name, string value, CookieSettings settings, string root)
    {
        ArgumentNullException.ThrowIfNull(value);
        if (!HeaderText.IsToken(name))
            throw new ArgumentException($"'{name}' cannot name a cookie. Use ASCII letters, digits, '-', '_' and '.'.", nameof(name));
        if (settings is { SameSite: CookieSameSite.None, Secure: false })
            throw new ArgumentException("Browsers refuse a cookie with SameSite None unless it is Secure. Set both.", nameof(settings));
        var pair = name + "=" + UrlText.Encode(value, "-._~");
        if (pair.Length - 1 > MostBytes)
            throw new ArgumentException(
                $"The cookie '{name}' is over {MostBytes} bytes when encoded. Keep its data in the app.", nameof(value));

        var path = UrlText.Normalize(settings.Path);
        path = path == "/" && root.Length > 0 ? root : root + UrlText.Encode(path, "-._~!$&'()+,=@[]:*%/");
        return pair + "; Path=" + path
            + (settings.MaxAge is { } age ? "; Max-Age=" + Seconds(age) : "")
            + "; SameSite=" + settings.SameSite switch { CookieSameSite.Strict => "Strict", CookieSameSite.None => "None", _ => "Lax" }
            + (settings.Secure ? "; Secure" : "")
            + (settings.HttpOnly ? "; HttpOnly" : "");
    }

    private static string Seconds(TimeSpan age) => Math.Max(0, (long)Math.Ceiling(age.TotalSeconds)).ToString(CultureInfo.InvariantCulture);
}
