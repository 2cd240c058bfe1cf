using ProcessLib.Vfs;

namespace ProcessLib.Http;

/// <summary>Makes routes of a folder of pages.</summary>
internal static class UiRoutes
{
    public static HttpRoute Add(ProcessApp app, string folder, bool isCached)
    {
        var web = WebApp.Of(app);
        web.CheckNotStarted();
        var ui = new UiFolder(app.Process, folder);
        var site = new HttpRoute(web, "GET", "pkg/" + folder).Run(request => ui.Serve(request).ToResponse()).ReadOnly();

        // After the other preparations, which may add routes that share a page's path.
        web.Preparations.Add(() =>
        {
            if (isCached)
            {
                foreach (var (file, paths) in ui.Files(null))
                    AddPages(paths, UiFolder.Read(file));
                return;
            }

            foreach (var entry in ui.List())
            {
                var path = "/" + UiFolder.Encode(entry.Name);
                if (entry is VfsFile { Name: UiFolder.Index } index)
                {
                    AddPages([path, "/"], UiFolder.Read(index));
                    continue;
                }

                foreach (var spelling in UiFolder.Spellings(path))
                    AddPages(entry is VfsDirectory ? [spelling, spelling + "/*"] : [spelling], null);
            }
        });
        return site;

        void AddPages(List<string> paths, Blob? content)
        {
            foreach (var path in paths)
                web.AddPage(path, site.Access, content, site.Serve);
        }
    }
}
