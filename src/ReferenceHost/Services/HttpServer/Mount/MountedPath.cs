using System.Diagnostics.CodeAnalysis;
using Microsoft.AspNetCore.Http;

namespace ProcessLib.ReferenceHost;

/// <summary>A request's path, cut where the program's part ends and a package's begins.</summary>
/// <param name="Prefix">The path base and the prefix, escaped so that it is safe in a page, a script and a header.</param>
/// <param name="Rest">From the process id on, as the client wrote it.</param>
/// <param name="Process">The process that <paramref name="Rest"/> names.</param>
internal sealed record MountedPath(string Prefix, string Rest, ProcessId Process)
{
    // The publisher of the node's services and its own packages, and of those that can replace them.
    private const string SystemPublisher = "sys";

    // A package writes its links for a server of its own.
    private static readonly Uri OwnServer = new("http://package.invalid");

    /// <summary>Null if the path is no package's.</summary>
    public static MountedPath? Of(HttpContext http)
    {
        var (whole, values) = ((http.Request.PathBase + http.Request.Path).Value ?? "", http.Request.RouteValues);
        var rest = $"/{values[Mount.PathValue]}";
        var tail = values.TryGetValue(Mount.PassValue, out var pass) ? $"/~{pass}{rest}" : rest;
        if (!whole.EndsWith(tail, StringComparison.Ordinal))
            return null;
        var prefix = string.Concat(
            whole[..^tail.Length].Split('/', StringSplitOptions.RemoveEmptyEntries).Select(part => "/" + Uri.EscapeDataString(part)));
        rest = AsWritten(http.RawTarget, rest);
        return PathSpelling.ProcessOf(rest) is { Package.Publisher: not SystemPublisher } process ? new(prefix, rest, process) : null;
    }

    /// <summary>Reads a link of the package's. Gives false if it is no web address.</summary>
    /// <param name="link">The link, which may be relative.</param>
    /// <param name="host">The name of the program's host.</param>
    /// <param name="target">The path, query and fragment, or the whole URL if that is on another host.</param>
    /// <param name="isOwn">Whether it stays within the package. Then <paramref name="target"/> begins with the process id.</param>
    public bool TryResolve(string link, string host, [NotNullWhen(true)] out string? target, out bool isOwn)
    {
        (target, isOwn) = (null, false);
        if (!Uri.TryCreate(OwnServer, Rest, out var here)
            || !Uri.TryCreate(here, link, out var url)
            || url.Scheme is not ("http" or "https"))
            return false;
        var local = url.PathAndQuery + url.Fragment;
        var isHere = url.Host == OwnServer.Host || url.Host.Equals(host, StringComparison.OrdinalIgnoreCase);

        // A proxy before the program may decode an escaped slash, and resolve the dots beside it.
        var own = isHere && !PathSpelling.HasDotSegment(Uri.UnescapeDataString(url.AbsolutePath)) ? Own(local) : null;
        (target, isOwn) = (own ?? (url.Host == OwnServer.Host ? local : url.AbsoluteUri), own is not null);
        return HttpSyntax.IsHeaderValue(target);
    }

    /// <summary>A path of this package, written with or without the prefix, from its process id on. Null for any other.</summary>
    public string? Own(string path) =>
        IsOwn(path) ? path
        : path.StartsWith(Prefix + "/", StringComparison.Ordinal) && IsOwn(path[Prefix.Length..]) ? path[Prefix.Length..]
        : null;

    /// <summary>Routing decodes a path, and a process expects it as it was sent. A middleware may have rewritten it, though.</summary>
    private static string AsWritten(string target, string decoded)
    {
        var segments = target.Split('?')[0].Split('/');
        var written = "/" + string.Join('/', segments.TakeLast(decoded.Count('/')));
        return PathString.FromUriComponent(written).Value == decoded ? written : new PathString(decoded).ToUriComponent();
    }

    private bool IsOwn(string path) => PathSpelling.ProcessOf(path.Split('?', '#')[0])?.Package == Process.Package;
}
