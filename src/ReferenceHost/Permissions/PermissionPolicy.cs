using System.Collections.Concurrent;

namespace ProcessLib.ReferenceHost;

/// <summary>Applies <see cref="PermissionOptions"/> to installs and scripts, and makes the fences.</summary>
internal sealed class PermissionPolicy(Kernel kernel, PermissionOptions options, PackageStore store)
{
    private const string SystemPublisher = "sys";

    // One is kept after an uninstall, as the package's last processes and requests may still be under way.
    private readonly ConcurrentDictionary<PackageId, PackageFence> _fences = [];
    private readonly string[] _allow = [.. options.Allow];

    /// <exception cref="NodeStartException">The list is wrong, or would have no effect.</exception>
    public static void Check(PermissionOptions options)
    {
        if (options is { Isolate: false, Allow.Count: > 0 })
            throw new NodeStartException("Permissions.Allow lists what isolated packages may reach, but Isolate is off. Set it.");
        if (Reach.FindProblem(options.Allow) is { } problem)
            throw new NodeStartException($"Permissions.Allow {problem}");
    }

    /// <summary>Gives the record with its entries narrowed, and prints what they lost.</summary>
    /// <exception cref="PackageException">It is refused.</exception>
    public InstalledPackage Admit(InstalledPackage package, IReadOnlyDictionary<string, ScriptEntry> scripts, IReadOnlyList<string>? allow)
    {
        var id = package.Id;
        allow = allow is null ? store.Find(id)?.Permissions?.Allow : [.. allow];
        if (Reach.FindProblem(allow ?? []) is { } problem)
            throw new ArgumentException($"InstallOptions.Allow {problem}", nameof(allow));
        var reach = ReachOf(id, allow);
        if (reach is not null)
            CheckId(id);
        else if (options.Review is null && allow is null)
            return package;

        Dictionary<string, ProcessPermissions> withheld = [];
        var processes = package.Processes
            .Select(entry => Decide(entry.ProcessName, isScript: false, ProcessPermissions.Of(entry)).ApplyTo(entry))
            .ToList();
        var approved = scripts
            .Select(script => (Name: ScriptsFile.NameOf(script.Key), Entry: KinodeManifest.Current(script.Value, id)))
            .ToDictionary(
                script => script.Name,
                script => Decide(script.Name, isScript: true, ProcessPermissions.Of(script.Entry)).ApplyTo(script.Entry));
        foreach (var (name, lost) in withheld)
            Report(new ProcessId(name, id), lost);
        return package with
        {
            Processes = processes,
            Permissions = new(
                Guid.NewGuid().ToString("N"),
                allow,
                approved,
                withheld.ToDictionary(lost => lost.Key, lost => lost.Value.ApplyTo(new ScriptEntry()))),
        };

        ProcessPermissions Decide(string name, bool isScript, ProcessPermissions asked)
        {
            var lost = FindWithheld(new PermissionRequest(new ProcessId(name, id), isScript, asked), reach);
            if (!lost.IsEmpty)
                withheld[name] = ProcessPermissions.Union([lost, withheld.GetValueOrDefault(name) ?? new()]);
            return asked.Except(lost);
        }
    }

    /// <summary>The entry with which a script may run.</summary>
    /// <param name="script">The script.</param>
    /// <param name="readEntry">Gives its entry in the package's drive, for a package whose scripts were not judged at its install.</param>
    /// <exception cref="ScriptException">It may not run.</exception>
    public ScriptEntry EntryOf(ProcessId script, Func<ScriptEntry> readEntry)
    {
        if (store.Find(script.Package) is not { } package)
            return readEntry();
        var reach = ReachOf(package.Id, package.Permissions?.Allow);
        var entry = package.Permissions is not { Scripts: var approved } ? readEntry()
            : approved.GetValueOrDefault(script.Name) ?? throw new ScriptException(
                "script not in scripts.json file. " +
                $"{package.Id} was installed with: {string.Join(", ", approved.Keys.DefaultIfEmpty("none"))}.");
        var asked = ProcessPermissions.Of(entry);
        try
        {
            var lost = package.Permissions is null
                ? FindWithheld(new(script, IsScript: true, asked), reach)
                : asked.Except(reach?.Narrow(asked) ?? asked);
            if (lost.IsEmpty)
                return entry;
            Report(script, lost);
            return asked.Except(lost).ApplyTo(entry);
        }
        catch (PackageException e)
        {
            throw new ScriptException(e.Message);
        }
    }

    /// <summary>Null for a package that is not installed, such as a built-in one, and for one from which nothing is kept.</summary>
    public Fence? FenceOf(PackageId id)
    {
        var known = _fences.GetValueOrDefault(id);
        if (store.Find(id) is not { } package || (known is not null && known.Stamp == package.Permissions?.Stamp))
            return known;
        var reach = ReachOf(id, package.Permissions?.Allow);
        if (reach is not null || package.Permissions is { Withheld.Count: > 0 })
            return _fences[id] = new PackageFence(package, reach, kernel.NodeName, Print);
        _fences.TryRemove(id, out _);
        return null;
    }

    /// <summary>That of a package which has had a process since the boot. Null if it is not isolated.</summary>
    public Reach? ReachOf(PackageId id) => _fences.GetValueOrDefault(id)?.Reach;

    /// <summary>Whether each of two running processes may message the other, as the ends of a channel must.</summary>
    public bool MayConnect(ProcessId one, ProcessId other) =>
        _fences.GetValueOrDefault(one.Package)?.MayMessage(other) != false
        && _fences.GetValueOrDefault(other.Package)?.MayMessage(one) != false;

    public Dictionary<ProcessId, ProcessPermissions> WithheldFrom(PackageId id) => (store.Find(id)?.Permissions?.Withheld ?? [])
        .ToDictionary(lost => new ProcessId(lost.Key, id), lost => ProcessPermissions.Of(lost.Value));

    private Reach? ReachOf(PackageId id, IReadOnlyList<string>? own) =>
        options.Isolate || own is not null ? Reach.Of(kernel.NodeName, id, [.. _allow, .. own ?? []]) : null;

    /// <summary>"Itself" must not be somebody else: an id brings the state, the files and the standing of whoever had it.</summary>
    private void CheckId(PackageId id)
    {
        if (id.Publisher == SystemPublisher
            || kernel.Table.All.Any(entry => entry.Id.Package == id && entry.Definition is { WasmPath: null }))
            throw new PackageException(
                id.ToString(),
                "an isolated package cannot have this id, which is the node's or its program's. Give it another, or allow it \"*\".");
    }

    private ProcessPermissions FindWithheld(PermissionRequest request, Reach? reach)
    {
        var kept = options.Review is { } review ? request.Asked.Except(request.Asked.Except(Ask(review, request))) : request.Asked;
        return request.Asked.Except(reach?.Narrow(kept) ?? kept);
    }

    private ProcessPermissions Ask(Func<PermissionRequest, ProcessPermissions> review, PermissionRequest request)
    {
        var package = request.Process.Package.ToString();
        ProcessPermissions answer;
        try
        {
            answer = review(request with { Asked = request.Asked.Canonical() }) ?? request.Refuse("it was not approved.");
        }
        catch (Exception e)
        {
            // The uploader may be a tenant, so the embedder's own error goes only to the log and the caller.
            kernel.Printer.Fault($"reviewing the permissions of {request.Process}", e);
            throw new PackageException(package, $"the node's review of {request.Process} failed. The node's log says why.", e);
        }

        return answer.Refusal is { } reason ? throw new PackageException(package, $"the node refuses {request.Process}: {reason}") : answer;
    }

    private void Report(ProcessId process, ProcessPermissions lost) => Print($"withheld from {process}: {lost}");

    private void Print(string text) => kernel.Printer.Print(SystemProcesses.Kernel, 0, text);
}
