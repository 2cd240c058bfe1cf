using System.Security.Cryptography;
using Microsoft.AspNetCore.Http;
using ProcessLib.Http;

namespace ProcessLib.ReferenceHost;

internal enum Access
{
    /// <summary>The marker that unbinding leaves, so that the path does not fall to a wider route (HTTP-11).</summary>
    Unbound,
    Open,
    Login,
    Subdomain,
}

/// <summary>Who serves a route, and who may reach it. For a socket, <paramref name="LocalOnly"/> means that it is an extension's.</summary>
internal sealed record Binding(Address Owner, Access Access, bool LocalOnly)
{
    public CachedContent? Content { get; init; }

    /// <summary>That of the package's version that bound it.</summary>
    public RouteUsage? Usage { get; init; }

    /// <summary>The first label of the owner's secure host (HTTP-29).</summary>
    public string Subdomain { get; } =
        string.Concat($"{Owner.Package.Name}-{Owner.Package.Publisher}".Select(c => char.IsAsciiLetterOrDigit(c) ? c : '-'));
}

/// <summary>By package, or a process could spawn its way to more, as routes outlive their process.</summary>
internal sealed class RouteUsage
{
    public List<(RouteTable<Binding> Table, string Route)> Routes { get; } = [];

    public long Bytes { get; set; }

    public bool IsForgotten { get; set; }
}

internal sealed class CachedContent(Blob blob)
{
    public ReadOnlyMemory<byte> Bytes { get; } = blob.Bytes;

    public string Type { get; } = blob.Mime is { } mime && HttpSyntax.IsHeaderValue(mime) ? mime : "text/plain";

    public string ETag => field ??= Conditions.TagOf(SHA256.HashData(Bytes.Span));

    /// <summary>
    /// Sets the headers of the answer to a request's conditions and range, and gives its status and its part of the content.
    /// </summary>
    public int Select(string method, IHeaderDictionary asked, IHeaderDictionary headers, out ReadOnlyMemory<byte> bytes)
    {
        var part = new Conditions(asked.IfMatch, asked.IfNoneMatch, asked.IfRange, asked.Range).Select(method, ETag, Bytes.Length);
        (headers.ETag, headers.CacheControl, headers.AcceptRanges, headers.ContentRange) = (ETag, "no-cache", "bytes", part.ContentRange);
        bytes = default;
        if (part.Status is StatusCodes.Status200OK or StatusCodes.Status206PartialContent)
            (headers.ContentType, bytes) = (Type, Bytes.Slice((int)part.Start, (int)part.Length));
        return part.Status;
    }
}
