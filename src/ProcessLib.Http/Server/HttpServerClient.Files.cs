using ProcessLib.Vfs;

namespace ProcessLib.Http;

public sealed partial class HttpServerClient
{
    /// <summary>Has the server answer <c>GET</c> at a path with a file as it is now.</summary>
    [RequiresService("vfs:distro:sys")]
    public void ServeFile(string path, VfsFile file, RouteAccess access = RouteAccess.Login) => Bind(path, access, UiFolder.Read(file));

    /// <summary>
    /// Has the server answer <c>GET</c> with each file under <c>pkg/<paramref name="folder"/></c>, at its path within that folder.
    /// </summary>
    /// <param name="folder">The folder.</param>
    /// <param name="access">Who may fetch the files.</param>
    /// <param name="roots">Where else its <c>index.html</c> is served. Defaults to <c>/</c>.</param>
    [RequiresService("vfs:distro:sys")]
    public void ServeUi(string folder = "ui", RouteAccess access = RouteAccess.Login, IReadOnlyList<string>? roots = null)
    {
        foreach (var (file, paths) in new UiFolder(_process, folder).Files(roots))
            Bind(paths, access, UiFolder.Read(file));
    }

    /// <summary>Undoes <see cref="ServeUi"/>.</summary>
    [RequiresService("vfs:distro:sys")]
    public void UnserveUi(string folder = "ui", IReadOnlyList<string>? roots = null)
    {
        foreach (var (_, paths) in new UiFolder(_process, folder).Files(roots))
            paths.ForEach(Unbind);
    }
}
