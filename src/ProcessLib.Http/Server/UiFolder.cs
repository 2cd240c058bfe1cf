using ProcessLib.Vfs;

namespace ProcessLib.Http;

/// <summary>A folder of the package that is served as a site: which file is at which path.</summary>
internal sealed class UiFolder(ProcessContext process, string folder)
{
    public const string Index = "index.html";

    // The server matches paths as browsers write them, and browsers leave these alone.
    private const string Unescaped = "-._~!$&'()+,;=@[]";

    // The node reads a file through to hash it, which would be most of the cost of each part of a video.
    private const long LargestTagged = 16 << 20;

    private readonly VfsDirectory _root = process.Vfs.PackageDrive.Directory(folder);

    public static Blob Read(VfsFile file) => new(file.ReadAllBytes(), MediaTypes.Of(file.Name));

    public static string Encode(string name) => UrlText.Encode(name, Unescaped);

    /// <summary>
    /// Hyperdrive matches a path only as it was bound, and bundlers escape more than browsers do, as <c>encodeURIComponent</c> does.
    /// The plainer spelling is last, so that it names the route on a node that takes both for one.
    /// </summary>
    public static List<string> Spellings(string path) =>
        UrlText.Encode(path, "-._~!'()/%") is var escaped && escaped != path ? [escaped, path] : [path];

    public IReadOnlyList<VfsEntry> List() => _root.Exists()
        ? _root.List()
        : throw new DirectoryNotFoundException(
            $"The package has no pkg/{folder} to serve. Put the pages there, or have the build:copy script of ui/package.json do it.");

    /// <summary>Every file, with the paths at which it is served. A folder's index is also at the folder's own path.</summary>
    public List<(VfsFile File, List<string> Paths)> Files(IReadOnlyList<string>? roots)
    {
        List<(VfsFile, List<string>)> found = [];
        Walk(List(), "", roots ?? ["/"]);
        return found;

        void Walk(IReadOnlyList<VfsEntry> entries, string prefix, IReadOnlyList<string> indexPaths)
        {
            foreach (var entry in entries)
            {
                var path = prefix + "/" + Encode(entry.Name);
                if (entry is VfsDirectory directory)
                    Walk(directory.List(), path, Spellings(path));
                else if (entry is VfsFile file)
                    found.Add((file, file.Name == Index ? [.. Spellings(path), .. indexPaths] : Spellings(path)));
            }
        }
    }

    /// <summary>
    /// Answers with the file at a request's path. Each name is checked once it is decoded, so no spelling leaves the folder.
    /// </summary>
    public HttpReply Serve(RouteRequest request)
    {
        var names = request.Raw.Path.Split('/', StringSplitOptions.RemoveEmptyEntries);
        for (var i = 0; i < names.Length; i++)
        {
            names[i] = UrlText.Decode(names[i]);
            if (names[i] is "." or ".." || names[i].AsSpan().IndexOfAny('/', '\\', '\0') >= 0)
                return NotFound();
        }

        var relative = string.Join('/', names);
        return (relative.Length > 0 ? TryServe(request, relative) : null)
            ?? TryServe(request, relative.Length > 0 ? relative + "/" + Index : Index)
            ?? NotFound();
    }

    private static HttpReply NotFound() => HttpReply.Text("There is no such file.", 404);

    private static HttpReply Serve(RouteRequest request, VfsFile file)
    {
        var length = file.GetLength();
        var tag = length <= LargestTagged ? Conditions.TagOf(file.GetHash()) : null;
        var conditions = new Conditions(Joined("if-match"), Joined("if-none-match"), Joined("if-range"), Joined("range"));
        var part = conditions.Select(request.Method, tag, length);
        var headers = new Dictionary<string, string> { ["Accept-Ranges"] = "bytes", ["Cache-Control"] = "no-cache" };
        if (tag is not null)
            headers["ETag"] = tag;
        if (part.ContentRange is not null)
            headers["Content-Range"] = part.ContentRange;
        if (part.Status is not (200 or 206))
            return new HttpReply(part.Status, headers);
        headers["Content-Type"] = MediaTypes.Of(file.Name);
        return new HttpReply(part.Status, headers) { Content = part.Status == 200 ? file.ReadAllBytes() : Read(file, part) };

        string? Joined(string name) => request.HeaderValues(name) is { Count: > 0 } values ? string.Join(", ", values) : null;
    }

    private static byte[] Read(VfsFile file, Selection part)
    {
        using var stream = file.OpenRead();
        var bytes = new byte[part.Length];
        stream.Position = part.Start;
        stream.ReadExactly(bytes);
        return bytes;
    }

    private HttpReply? TryServe(RouteRequest request, string relative)
    {
        try
        {
            return Serve(request, _root.File(relative));
        }
        catch (Exception e) when (e is ArgumentException or VfsException { InnerException: not SendException })
        {
            return null;
        }
    }
}
