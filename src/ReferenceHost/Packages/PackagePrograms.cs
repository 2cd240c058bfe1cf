namespace ProcessLib.ReferenceHost;

/// <summary>Turns a package's files into programs, by their path in <c>pkg</c>.</summary>
internal sealed class PackagePrograms(Kernel kernel, VfsPrograms source)
{
    /// <summary>Compiles every process and script of a staged package, and checks that each may have its id.</summary>
    /// <exception cref="PackageException">Any of them cannot run.</exception>
    public Dictionary<string, ProcessProgram> Load(Package package, string folder, CancellationToken cancellationToken)
    {
        var problems = new List<PackageProblem>();
        var programs = new Dictionary<string, ProcessProgram>();
        var scripts = package.Scripts.Keys.Select(file => "/" + file).ToLookup(path => File.Exists(PackageDrives.FileOf(folder, path)));
        foreach (var path in package.Processes.Select(entry => entry.WasmPath).Concat(scripts[true]).Distinct())
        {
            cancellationToken.ThrowIfCancellationRequested();
            try
            {
                programs[path] = Load(package.Id, folder, path, package.Dialect);
            }
            catch (InvalidComponentException e)
            {
                problems.Add(new(package.NameOf(path), null, null, e.Message));
            }
        }

        // Scripts run under a number, so only the package's part of their id matters.
        var anonymous = new ProcessId("0", package.Id);
        if (programs.Count == 0 ? !anonymous.IsValid : !programs.Values.All(program => program.AllowsId(anonymous)))
            problems.Add(new(package.Id.ToString(), null, null, PackageNames.AdviceOnId(package.Id)));
        foreach (var (index, entry) in package.Processes.Index())
        {
            var id = new ProcessId(entry.ProcessName, package.Id);
            if (!IdSyntax.IsValidName(id.Name) && programs.TryGetValue(entry.WasmPath, out var program) && !program.AllowsId(id))
                problems.Add(package.ProblemWithName(index, PackageNames.AdviceOnName(id.Name)));
        }

        PackageException.ThrowIfAny(problems);

        // Hyperdrive's own terminal lists a script that it does not have, so this cannot be an error.
        foreach (var path in scripts[false])
            kernel.Printer.Print(
                SystemProcesses.AppStore,
                0,
                $"{package.NameOf(path)} is in {ScriptsFile.Name} but missing. Build it, or remove its entry.");
        return programs;
    }

    /// <summary>Loads the processes of a package that was checked before a reboot.</summary>
    public Dictionary<string, ProcessProgram> Reload(InstalledPackage package, string folder) =>
        package
            .Processes.Select(entry => entry.WasmPath)
            .Distinct()
            .ToDictionary(path => path, path => Load(package.Id, folder, path, package.Dialect));

    /// <summary>Loads a process that is to return, from its path in the VFS, as a boot would.</summary>
    /// <exception cref="InvalidComponentException">The file is gone, or cannot run.</exception>
    public ProcessProgram Reload(string wasmPath)
    {
        try
        {
            var read = kernel.Host.CallAsync(VfsPrograms.ReadRequest(wasmPath));
            kernel.Scheduler.Wait(read, CancellationToken.None);
            return read.Result.Blob is { } file
                ? source.Load(wasmPath, file.Bytes)
                : throw new InvalidComponentException($"{wasmPath} is gone, or cannot be read.");
        }
        catch (AggregateException failed) when (failed.InnerException is SendException e)
        {
            throw new InvalidComponentException($"Cannot read {wasmPath}. {e.Message}");
        }
    }

    private ProcessProgram Load(PackageId id, string folder, string path, Dialect? dialect)
    {
        // After a reboot, or for a script, the file travels in a message.
        var file = new FileInfo(PackageDrives.FileOf(folder, path));
        return file.Length < kernel.Limits.MaxMessageBytes
            ? source.Load(PackageDrives.DriveOf(id) + path, File.ReadAllBytes(file.FullName), dialect)
            : throw new InvalidComponentException(
                $"Its {file.Length:N0} bytes exceed {nameof(NodeLimits.MaxMessageBytes)}. Raise that, or make it smaller.");
    }
}
