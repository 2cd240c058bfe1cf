using System.Text;

namespace ProcessLib.Http;

/// <summary>The values of headers, which HTTP keeps to printable ASCII.</summary>
internal static class HeaderText
{
    public static bool IsPlain(string value)
    {
        foreach (var c in value)
        {
            if (c is > '~' or (< ' ' and not '\t'))
                return false;
        }

        return true;
    }

    /// <summary>Whether it can be the name of a header, a method or a cookie (RFC 9110, section 5.6.2).</summary>
    public static bool IsToken(string text)
    {
        foreach (var c in text)
        {
            if (!char.IsAsciiLetterOrDigit(c) && !"!#$%&'*+-.^_`|~".Contains(c))
                return false;
        }

        return text.Length > 0;
    }

    /// <summary>The value as it can be sent, or null if its header defines no encoding for what it has.</summary>
    public static string? Encode(string name, string value) => IsPlain(value) ? value : name.ToLowerInvariant() switch
    {
        "location" or "content-location" or "referer" or "refresh" => EncodeUrl(value),
        "content-disposition" => EncodeParameters(value, ";"),
        "link" => EncodeParameters(value, ";,"),
        _ => null,
    };

    public static string Complaint(string name) =>
        "the value of the header '" + name + "' is not ASCII, or has a control character. Encode it, as with Uri.EscapeDataString.";

    /// <summary>RFC 3987, section 3.1.</summary>
    private static string EncodeUrl(string url) => UrlText.Encode(url, "!#$%&'()*+,-./:;=?@[]_~ ");

    /// <summary>RFC 8187: <c>name="é"</c> becomes <c>name*=UTF-8''%C3%A9</c>.</summary>
    private static string? EncodeParameters(string header, string separators)
    {
        var encoded = new StringBuilder();
        for (var at = 0; at < header.Length; at++)
        {
            var end = EndOfPart(header, at, separators);
            var part = header[at..end];
            var equals = part.IndexOf('=');
            if (IsPlain(part))
                encoded.Append(part);
            else if (part.TrimStart() is ['<', .. var rest] && rest.IndexOf('>') is >= 0 and var close)
                encoded.Append('<').Append(EncodeUrl(rest[..close])).Append(rest.AsSpan(close));
            else if (equals >= 0)
                encoded.Append(EncodeParameter(header, part[..equals].TrimEnd(), Unquote(part[(equals + 1)..].Trim())));
            else
                return null;
            if ((at = end) < header.Length)
                encoded.Append(header[at]);
        }

        var text = encoded.ToString();
        return IsPlain(text) ? text : null;
    }

    private static string EncodeParameter(string header, string name, string value) =>
        name.EndsWith('*') ? name + "=" + UrlText.Encode(value, "-._~%'")
        : header.Contains(name.Trim() + "*=", StringComparison.OrdinalIgnoreCase) ? name + "=\"" + UrlText.Encode(value, "-._~") + "\""
        : name + "*=UTF-8''" + UrlText.Encode(value, "-._~");

    private static int EndOfPart(string header, int at, string separators)
    {
        for (char? closer = null; at < header.Length; at++)
        {
            var c = header[at];
            if (closer is null && separators.Contains(c))
                return at;
            if (closer == '"' && c == '\\')
                at++;
            else
                closer = c == closer ? null : closer ?? (c == '"' ? '"' : c == '<' ? '>' : null);
        }

        return header.Length;
    }

    private static string Unquote(string value)
    {
        if (value is not ['"', .., '"'])
            return value;
        var text = new StringBuilder();
        for (var i = 1; i < value.Length - 1; i++)
            text.Append(value[i] == '\\' ? value[++i] : value[i]);
        return text.ToString();
    }
}
