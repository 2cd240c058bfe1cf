using ProcessLib.Vfs;

namespace ProcessLib.Http;

/// <summary>A folder of the package that is served as a site: which file is at which path.</summary>
internal sealed class UiFolder(ProcessContext process, string folder)
{
    public const string Index = "index.html";

    // The server matches paths as browsers write them, and browsers leave these alone.
    private const string Unescaped = "-._~!$&'()+,;=@[]";

    private readonly VfsDirectory _root = process.Vfs.PackageDrive.Directory(folder);

    public static Blob Read(VfsFile file) => new(file.ReadAllBytes(), MediaTypes.Of(file.Name));

    public static string Encode(string name) => UrlText.Encode(name, Unescaped);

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
                    Walk(directory.List(), path, [path]);
                else if (entry is VfsFile file)
                    found.Add((file, file.Name == Index ? [path, .. indexPaths] : [path]));
            }
        }
    }

    /// <summary>
    /// Answers with the file at a request's path. Each name is checked once it is decoded, so no spelling leaves the folder.
    /// </summary>
    public HttpReply Serve(string path)
    {
        var names = path.Split('/', StringSplitOptions.RemoveEmptyEntries);
        for (var i = 0; i < names.Length; i++)
        {
            names[i] = UrlText.Decode(names[i]);
            if (names[i] is "." or ".." || names[i].AsSpan().IndexOfAny('/', '\\', '\0') >= 0)
                return NotFound();
        }

        var relative = string.Join('/', names);
        return (relative.Length > 0 ? TryServe(relative) : null)
            ?? TryServe(relative.Length > 0 ? relative + "/" + Index : Index)
            ?? NotFound();
    }

    private static HttpReply NotFound() => HttpReply.Text("There is no such file.", 404);

    private HttpReply? TryServe(string relative)
    {
        try
        {
            return HttpReply.Bytes(_root.File(relative).ReadAllBytes(), MediaTypes.Of(relative));
        }
        catch (Exception e) when (e is ArgumentException or VfsException { InnerException: not SendException })
        {
            return null;
        }
    }
}
