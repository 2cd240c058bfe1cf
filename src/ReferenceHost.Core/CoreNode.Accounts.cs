namespace ProcessLib.ReferenceHost;

public sealed partial class CoreNode
{
    /// <summary>
    /// Sets what a package's processes may use, from now on. One that has more memory, disk or processes than that keeps them, but
    /// gets no more.
    /// </summary>
    /// <exception cref="ArgumentException">A value is out of range.</exception>
    public void SetBudget(PackageId package, Budget budget)
    {
        ArgumentNullException.ThrowIfNull(package);
        ArgumentNullException.ThrowIfNull(budget);
        Kernel.Accounts.Keep(package, budget.Checked(nameof(budget)));
    }

    /// <summary>Tells how each package is doing that is installed, or has a process or a budget.</summary>
    public IReadOnlyDictionary<PackageId, PackageStatus> GetStatus() => StatusReader.Read(Kernel);
}
