using System.Text;
using ProcessLib.Vfs;

namespace ProcessLib.ReferenceHost;

/// <summary>The store's commands at the terminal, such as <c>apps:app-store:sys</c>.</summary>
internal static class StoreScripts
{
    private static readonly StoreScript[] All =
    [
        new("apps", "", "Lists the published apps.", words => words is [] ? new StoreRequest.List() : null),
        new("download", "ID, or NODE ID HASH", "Fetches an app, and shows what it asks for.", words => words switch
        {
            [var id] => new StoreRequest.Download(PackageId.Parse(id)),
            [var source, var id, var hash] => new StoreRequest.Download(PackageId.Parse(id), source, hash),
            _ => null,
        }),
        new("install", "ID HASH, as download shows them", "Installs an app that was downloaded.", words =>
            words is [var id, var hash] ? new StoreRequest.Install(PackageId.Parse(id), hash) : null),
        new("uninstall", "ID", "Removes an app.", words => words is [var id] ? new StoreRequest.Uninstall(PackageId.Parse(id)) : null),
        new("update", "ID", "Gets an app's newest version.", words =>
            words is [var id] ? new StoreRequest.Update(PackageId.Parse(id)) : null),
        new("auto-update", "ID on|off", "Has an app update itself, unless it asks for more.", words =>
            words is [var id, "on" or "off"] ? new StoreRequest.SetAutoUpdate(PackageId.Parse(id), words[1] == "on") : null),
        new("mirror", "ID on|off", "Lets other nodes download an app from this one.", words =>
            words is [var id, "on" or "off"] ? new StoreRequest.SetMirroring(PackageId.Parse(id), words[1] == "on") : null),
    ];

    /// <summary>The terminal finds a script by its files. Ours only stand for the code, which runs in the host.</summary>
    public static void Write(VfsClient vfs)
    {
        var drive = vfs.CreateDrive("pkg");
        foreach (var script in All)
            drive.File(script.FileName).WriteAllBytes(script.Placeholder);
        var entry = new ScriptEntry { RequestCapabilities = [new(StoreProcess.Id)], GrantCapabilities = [new(StoreProcess.Id)] };
        drive.File("scripts.json").WriteJson(All.ToDictionary(script => script.FileName, script => entry with { Help = script.Help }));
    }

    public static ProcessProgram? Find(string path, ReadOnlyMemory<byte> file) =>
        Array.Find(All, script => path == $"/{StorePackage.Id}/pkg/{script.FileName}") is { } found
        && file.Span.SequenceEqual(found.Placeholder)
            ? ProcessProgram.InProcess(process => Script.Run(arguments => Run(process, found, arguments)))
            : null;

    private static string Run(ProcessContext process, StoreScript script, string arguments)
    {
        var request = script.Parse(arguments.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))
            ?? throw new StoreException($"Usage: {script.Name}:{StorePackage.Id} {script.Usage}".TrimEnd());
        return process.Call<StoreRequest, StoreResponse>(process.Local(StoreProcess.Id), request, StoreProcess.LongestWork) switch
        {
            StoreResponse.Apps(var apps) => string.Join('\n', apps.Select(Describe).DefaultIfEmpty("No app is published.")),
            StoreResponse.Offer offer => Describe(offer),
            StoreResponse.Done(var text) => text,
            var failure => throw new StoreException(((StoreResponse.Err)failure).Text),
        };
    }

    private static string Describe(StoreApp app)
    {
        string?[] marks =
        [
            app.HasUpdate ? "has an update" : app.IsInstalled ? "installed" : null,
            app.IsInstalled && app.AutoUpdate ? "updates itself" : null,
            app.IsMirrored ? "mirrored" : null,
        ];
        var state = string.Join(", ", marks.OfType<string>());
        var about = StorePackage.OneLine(app.Problem ?? app.Description ?? "", 500);
        var version = StorePackage.OneLine(app.Version ?? "?", 30);
        return $"{app.Package} {version}{(state.Length > 0 ? $" ({state})" : "")}\n    {about}".TrimEnd();
    }

    private static string Describe(StoreResponse.Offer offer) => string.Join('\n', (IEnumerable<string>)
    [
        $"Downloaded {offer.Package}{(offer.Version is null ? "" : " " + StorePackage.OneLine(offer.Version, 30))}.",
        .. offer.Askers.SelectMany(asker => asker.Rights
            .Select(right => $"  {(right.IsPowerful ? "!" : "-")} {right.Text}")
            .DefaultIfEmpty("  - Nothing beyond its own package")
            .Prepend($"The {(asker.IsScript ? "script" : "process")} {asker.Name} asks to:")),
        $"To allow that, type: install:{StorePackage.Id} {offer.Package} {offer.Hash}",
    ]);

    private sealed record StoreScript(string Name, string Usage, string Summary, Func<string[], StoreRequest?> Parse)
    {
        public string FileName => Name + ".wasm";

        public string Help => Usage.Length == 0 ? Summary : $"{Summary} It takes {Usage}.";

        public byte[] Placeholder => Encoding.UTF8.GetBytes($"{Name}:{StorePackage.Id} is part of this node's store.\n");
    }
}
