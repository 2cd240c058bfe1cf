using ProcessLib.Channels;
using ProcessLib.Vfs;

namespace ProcessLib.ReferenceHost;

/// <summary>Makes a process of a script, as the terminal and with its rights (TRM-2, TRM-3).</summary>
internal sealed class ScriptLauncher(ProcessContext terminal, Func<string> newName, PermissionPolicy policy)
{
    private bool _hasWrittenBuiltIns;

    public static string PathOf(ProcessId script) => $"{PackageDrives.DriveOf(script.Package)}/{script.Name}{ScriptsFile.Extension}";

    public static string ListingOf(PackageId package) => $"{PackageDrives.DriveOf(package)}/{ScriptsFile.Name}";

    /// <summary>By the names of their files.</summary>
    /// <exception cref="ScriptException">The package lists none, or does so wrongly.</exception>
    public static Dictionary<string, ScriptEntry> EntriesOf(ProcessContext process, PackageId package)
    {
        var path = ListingOf(package);
        var bytes = Read(process, path) ?? throw new ScriptException(
            $"no scripts manifest in package {package}. Check that it is installed and has pkg/{ScriptsFile.Name}.");
        var problems = new List<PackageProblem>();
        var scripts = bytes.Length > JsonFile.MaxBytes ? null : ScriptsFile.Read(JsonFile.Parse(path, bytes, problems));
        return scripts is not null && problems.Count == 0 ? scripts : throw new ScriptException(
            $"could not parse scripts.json file\n{(scripts is null ? $"{path} is too large." : string.Join('\n', problems))}");
    }

    public static ScriptEntry EntryOf(ProcessContext process, ProcessId script)
    {
        var scripts = EntriesOf(process, script.Package);
        return scripts.GetValueOrDefault(script.Name + ScriptsFile.Extension) ?? throw new ScriptException(
            "script not in scripts.json file. " +
            $"{script.Package} has: {string.Join(", ", scripts.Keys.Select(ScriptsFile.NameOf).DefaultIfEmpty("none"))}.");
    }

    public static string AdviceOnPrivate(ProcessId target) =>
        $"{target} is private. Add \"{TerminalProcess.Id}\" to \"grant_capabilities\" in its manifest, or set \"public\": true. " +
        "If the manifest has that, the node's operator has withheld it.";

    /// <summary>Adds the process and makes its grants, but does not run it.</summary>
    /// <exception cref="ScriptException">There is no such script, or it cannot run.</exception>
    public ProcessId Add(ProcessId script)
    {
        try
        {
            WriteBuiltIns();
            var entry = policy.EntryOf(script, () => KinodeManifest.Current(EntryOf(terminal, script), script.Package));
            var path = PathOf(script);
            var wasm =
                Read(terminal, path)
                ?? throw new ScriptException(
                    $"failed to read script Wasm from VFS: {path} is missing. Build the package and install it again.");
            var id = new ProcessId(newName(), script.Package);
            if (!terminal.Kernel.Initialize(new(id, path, entry.WitVersion, OnExit.None, CapabilitiesFor(entry), entry.IsPublic), wasm))
                throw new ScriptException($"the kernel would not start {script}.");
            foreach (var grant in entry.GrantCapabilities)
                terminal.Kernel.Grant(grant.Process, new Capability(terminal.Local(id), grant.Params));
            return id;
        }
        catch (Exception e) when (e is SendException or VfsException)
        {
            throw new ScriptException(e is SendException ? $"kernel unresponsive. {e.Message}" : e.Message);
        }
    }

    public void TryWriteBuiltIns()
    {
        try
        {
            WriteBuiltIns();
        }
        catch (VfsException)
        {
            // The first line tries again, and reports it.
        }
    }

    // Usually at the first line and not at boot, as most embedded nodes never see one.
    private void WriteBuiltIns()
    {
        if (_hasWrittenBuiltIns)
            return;
        terminal.Vfs.PackageDrive.Create();
        foreach (var script in BuiltInScripts.All)
            terminal.Vfs.File(script.Path).WriteAllBytes(script.Placeholder);
        var entries = BuiltInScripts.All.ToDictionary(
            script => script.Name + ScriptsFile.Extension,
            script => script.Entry with { WitVersion = 1 });
        terminal.Vfs.File(ListingOf(terminal.Package)).WriteAllBytes(ScriptsFile.Write(entries));
        _hasWrittenBuiltIns = true;
    }

    private List<Capability> CapabilitiesFor(ScriptEntry entry)
    {
        var requested = entry.RequestCapabilities.Select(request => request.AsRequest(terminal.Address.Node)).ToList();

        // Any manifest can have the broker by asking, so a script can too, whichever version of the broker the node has.
        var broker = Capability.Messaging(terminal.Local(ChannelBroker.Id));
        if ((entry.IsRoot || requested.Contains(broker)) && terminal.Kernel.GetProcess(ChannelBroker.Id) is not null)
            terminal.Kernel.Grant(TerminalProcess.Id, broker);
        var held = terminal.GetCapabilities();

        // The kernel would leave it out in silence, and later blame the script's own entry.
        foreach (var missing in requested.Except(held).Where(capability => capability.Params == Capability.MessagingParams))
        {
            if (terminal.Kernel.GetProcess(missing.Issuer.Process) is { IsPublic: false })
                terminal.Print($"the script cannot be given all that it requests: {AdviceOnPrivate(missing.Issuer.Process)}");
        }

        if (entry.RequestNetworking)
            requested.Add(Capability.Network(terminal.Address.Node));
        return [.. entry.IsRoot ? held : requested, Capability.Messaging(terminal.Address)];
    }

    private static byte[]? Read(ProcessContext process, string path)
    {
        try
        {
            return process.Vfs.File(path).ReadAllBytes();
        }
        catch (VfsException e) when (e.Kind == VfsErrorKind.NotFound)
        {
            return null;
        }
    }
}
