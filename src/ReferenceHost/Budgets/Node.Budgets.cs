namespace ProcessLib.ReferenceHost;

public sealed partial class Node
{
    /// <summary>
    /// Sets what a package's processes may use, from now on. One that has more memory, disk or processes than that keeps them, but
    /// gets no more. The budget of an installed package is stored; for processes that you start, set it again after a reboot.
    /// </summary>
    /// <exception cref="ArgumentException">A value is out of range.</exception>
    /// <exception cref="PackageException">The disk failed.</exception>
    public Task SetBudgetAsync(PackageId package, Budget budget, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(package);
        ArgumentNullException.ThrowIfNull(budget);
        budget.Checked(nameof(budget));
        return InTurnAsync(() => Installer.SetBudget(package, budget), cancellationToken);
    }

    /// <inheritdoc cref="CoreNode.GetStatus"/>
    public IReadOnlyDictionary<PackageId, PackageStatus> GetStatus() => _core.GetStatus();
}

public sealed partial record NodeOptions
{
    /// <summary>The budget of each installed package that was given none of its own. Defaults to an equal share, and no limits.</summary>
    public Budget DefaultBudget { get; init; } = new();
}
