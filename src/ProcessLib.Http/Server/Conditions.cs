namespace ProcessLib.Http;

/// <summary>The status to answer with, and the part of the content that goes with it.</summary>
internal readonly record struct Selection(int Status, long Start = 0, long Length = 0, string? ContentRange = null);

/// <summary>
/// The headers of a <c>GET</c> or <c>HEAD</c> that make it conditional or partial (RFC 9110, sections 13 and 14). Content has no
/// date here, so the headers that compare dates are ignored, as the RFC requires.
/// </summary>
internal readonly struct Conditions(string? ifMatch, string? ifNoneMatch, string? ifRange, string? range)
{
    /// <summary>The entity tag of content with this SHA-256. The server and an app give a file the same one.</summary>
    public static string TagOf(byte[] hash) => "\"" + Convert.ToHexStringLower(hash, 0, 12) + "\"";

    /// <param name="method">The request's method.</param>
    /// <param name="tag">The content's entity tag, which is strong, or null if it has none.</param>
    /// <param name="length">The content's length.</param>
    public Selection Select(string method, string? tag, long length)
    {
        if (ifMatch is not null && !Lists(ifMatch, tag, allowWeak: false))
            return new(412);
        if (ifNoneMatch is not null && Lists(ifNoneMatch, tag, allowWeak: true))
            return new(304);
        var isPartial = range is not null && method == "GET" && length > 0 && (ifRange is null || ifRange == tag);
        return (isPartial ? SelectRange(range!, length) : null) ?? new(200, 0, length);
    }

    // Our tags have no commas, so a list can be searched without being taken apart.
    private static bool Lists(string list, string? tag, bool allowWeak)
    {
        if (list == "*")
            return true;
        foreach (var item in list.Split(',', StringSplitOptions.TrimEntries))
        {
            if (tag is not null && (item == tag || (allowWeak && item == "W/" + tag)))
                return true;
        }

        return false;
    }

    /// <summary>Null ignores the header, as a server may: it is malformed, or asks for several parts.</summary>
    private static Selection? SelectRange(string header, long length)
    {
        if (!header.StartsWith("bytes=", StringComparison.OrdinalIgnoreCase))
            return null;
        var items = header[6..].Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        Selection? part = null;
        foreach (var item in items)
        {
            if (item.Split('-') is not [var from, var to])
                return null;
            var (first, last) = from.Length == 0
                ? (Number(to) is { } suffix ? Math.Max(0, length - suffix) : null, long.MaxValue)
                : (Number(from), to.Length == 0 ? long.MaxValue : Number(to));
            if (first is not { } start || last is not { } end || end < start || (start < length && part is not null))
                return null;
            end = Math.Min(end, length - 1);
            if (start < length)
                part = new(206, start, end - start + 1, $"bytes {start}-{end}/{length}");
        }

        return items.Length == 0 ? null : part ?? new(416, ContentRange: $"bytes */{length}");
    }

    private static long? Number(string digits)
    {
        var number = 0L;
        foreach (var digit in digits)
        {
            if (!char.IsAsciiDigit(digit))
                return null;
            number = number >= long.MaxValue / 10 ? long.MaxValue : (number * 10) + (digit - '0');
        }

        return digits.Length == 0 ? null : number;
    }
}
