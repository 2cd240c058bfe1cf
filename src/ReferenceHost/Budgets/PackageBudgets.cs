namespace ProcessLib.ReferenceHost;

/// <summary>Gives installed packages' accounts their budgets.</summary>
internal sealed class PackageBudgets(Kernel kernel, Budget byDefault)
{
    /// <summary>Call it before the package's processes are added.</summary>
    public void Apply(InstalledPackage package) =>
        kernel.Accounts.Keep(package.Id, Of(package), [.. package.Processes.Select(entry => new ProcessId(entry.ProcessName, package.Id))]);

    /// <exception cref="PackageException">Its manifest's processes could not even start.</exception>
    public void CheckFits(InstalledPackage package, Dictionary<string, ProcessProgram> programs)
    {
        var (budget, count) = (Of(package), package.Processes.Count);
        if (count > budget.MaxProcesses)
            throw Unfit($"it has {count} processes, and its budget allows {budget.MaxProcesses}.", "Budget.MaxProcesses");

        var needed = package.Processes.Sum(entry => programs[entry.WasmPath].LeastMemoryBytes)
            + package.Processes.Select(entry => programs[entry.WasmPath]).Distinct().Sum(program => program.CodeBytes);
        var start = $"its processes start with {Math.Ceiling(needed / 1048576.0):N0} MiB of memory";
        if (needed > budget.MaxMemoryBytes)
            throw Unfit($"{start}, and its budget allows {budget.MaxMemoryBytes >> 20:N0}.", "Budget.MaxMemoryBytes");
        if (needed - (kernel.Accounts.Find(package.Id)?.MemoryBytes ?? 0) > Math.Max(0, kernel.Accounts.MemoryRoom))
            throw Unfit($"{start}, for which the node has no room.", "NodeLimits.MaxTotalMemoryBytes");

        PackageException Unfit(string cause, string limit) => new(package.Id.ToString(), $"{cause} Raise {limit}.");
    }

    private Budget Of(InstalledPackage package) => package.Budget?.ToBudget() ?? byDefault;
}
