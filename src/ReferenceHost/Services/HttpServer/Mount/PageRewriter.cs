using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Http;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// Points a page's URLs at <paramref name="root"/>, since it was written for a server that has its process id at the top. Safety does not
/// rest on this: a page that it misreads only fails to load its files.
/// </summary>
internal sealed partial class PageRewriter(MountedPath path, string root, HttpRequest request)
{
    private const string Folder = "/~node";
    private const int MostBytes = 1 << 20;

    private static readonly string Script = WebPages.Read("mounted.js");
    private static readonly string Theme = WebPages.Read("theme.css");

    /// <summary>The files that pages expect of the node, which are served below each process.</summary>
    public static (string Type, string Text)? FileAt(string route, string node) => route.AsSpan(Math.Max(0, route.IndexOf('/', 1))) switch
    {
        Folder + "/page.js" => ("text/javascript", Script),
        Folder + "/our.js" => ("text/javascript", Bindings.OurScript(node)),
        Folder + "/hyperware.css" => ("text/css", Theme),
        _ => null,
    };

    /// <summary>Gives the page's new beginning, and leaves in <paramref name="content"/> what follows it.</summary>
    public byte[] Rewrite(ref ReadOnlyMemory<byte> content)
    {
        if (content.Span is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..])
            return [];

        // Latin-1 keeps every byte, and markup is ASCII in every encoding but UTF-16.
        var page = Encoding.Latin1.GetString(content.Span[..Math.Min(content.Length, MostBytes)]);
        content = content[page.Length..];
        string? ownBase = null;
        page = Tag().Replace(page, tag => Link().Replace(tag.Value, link =>
        {
            var url = link.Groups["url"].Value;
            if (tag.ValueSpan.StartsWith("<base", StringComparison.OrdinalIgnoreCase))
                ownBase ??= WebUtility.HtmlDecode(url);
            return link.Value[..^url.Length] + Moved(url);
        }));
        var script = $"""<script src="{root}/{path.Process}{Folder}/page.js" data-prefix="{path.Prefix}"></script>""";
        return Encoding.Latin1.GetBytes(page.Insert(Preamble().Match(page).Length, BaseTag(ownBase) + script));
    }

    [GeneratedRegex("<[a-zA-Z][^<>]*>")]
    private static partial Regex Tag();

    [GeneratedRegex("""\s(?:href|src|action|formaction|poster)\s*=\s*["']?(?<url>[^\s"'>]+)""", RegexOptions.IgnoreCase)]
    private static partial Regex Link();

    // What must stay first, or the browser falls into quirks mode.
    [GeneratedRegex(
        @"\A(?:\xEF\xBB\xBF)?(?:(?>\s+|<!--.*?-->|<\?[^>]*>)*<!doctype[^>]*>)?",
        RegexOptions.IgnoreCase | RegexOptions.Singleline)]
    private static partial Regex Preamble();

    private string Moved(string url) =>
        url is "/our.js" or "/hyperware.css" ? $"{root}/{path.Process}{Folder}{url}"
        : url.StartsWith('/') && path.Own(url) is { } own ? root + own
        : url;

    /// <summary>The first of a page's counts. At the process's own path it ends with a slash, so that relative links stay within.</summary>
    private string BaseTag(string? ownBase)
    {
        var target = (path.Rest.IndexOf('/', 1) < 0 ? path.Rest + "/" : path.Rest) + request.QueryString;
        return ownBase is null || (path.TryResolve(ownBase, request.Host.Host, out target, out var isOwn) && isOwn)
            ? $"""<base href="{WebUtility.HtmlEncode(root + target)}">"""
            : "";
    }
}
