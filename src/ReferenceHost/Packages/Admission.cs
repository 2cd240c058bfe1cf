namespace ProcessLib.ReferenceHost;

/// <summary>Decides on what terms a package is let in, before anything of the running version is touched.</summary>
internal sealed class Admission(Kernel kernel, PackageStore store, PackageBudgets budgets, PermissionPolicy policy)
{
    /// <summary>Gives the record to store, from which the package's processes are made.</summary>
    /// <exception cref="PackageException">It is refused.</exception>
    public InstalledPackage Admit(Package package, Dictionary<string, ProcessProgram> programs, InstallOptions options)
    {
        var entries = package.Processes.Select(entry =>
            KinodeManifest.Current(
                entry, programs[entry.WasmPath].Dialect, new ProcessId(entry.ProcessName, package.Id).At(kernel.NodeName)));
        var installed = new InstalledPackage(
            package.Id,
            [.. entries],
            [.. package.Scripts.Keys.Select(ScriptsFile.NameOf)],
            package.WitVersion,
            package.Dialect,
            StoredBudget.Of(options.Budget ?? FindGivenBudget(package.Id)));
        budgets.CheckFits(installed, programs);
        return policy.Admit(installed, package.Scripts, options.Allow);
    }

    // A package may have been given a budget before its first install.
    private Budget? FindGivenBudget(PackageId id) => store.Find(id) is { } earlier
        ? earlier.Budget?.ToBudget()
        : kernel.Accounts.Find(id) is { Expected: not null } account ? account.Budget : null;
}
