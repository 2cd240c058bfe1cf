using System.Collections.Concurrent;

namespace ProcessLib.ReferenceHost;

/// <summary>A node's accounts, one for each package, and their totals.</summary>
/// <param name="limits">Has the totals.</param>
/// <param name="time">The node's clock.</param>
/// <param name="diskBytesOf">Adds up what each part of the node keeps for a package.</param>
internal sealed class AccountBook(NodeLimits limits, TimeProvider time, Func<PackageId, long> diskBytesOf)
{
    private readonly Lock _gate = new();
    private readonly ConcurrentDictionary<PackageId, Account> _accounts = new();
    private long _memoryBytes;

    public NodeLimits Limits => limits;

    public TimeProvider Time => time;

    public IEnumerable<Account> All => _accounts.Select(pair => pair.Value);

    // A fake clock must not stop a guest that waits for its share.
    public CpuShares Cpu { get; } =
        new(Environment.ProcessorCount, limits.MaxTotalCores, TimeProvider.System, static () => Environment.CpuUsage.TotalTime);

    public Pace Prints { get; } = new(time, TimeSpan.FromSeconds(1));

    public Pace Outgoing { get; } = new(time, TimeSpan.FromSeconds(1));

    /// <summary>Held to change an account's memory, and with it <see cref="MemoryBytes"/>.</summary>
    public Lock MemoryGate { get; } = new();

    public long MemoryBytes
    {
        get => Volatile.Read(ref _memoryBytes);
        set => Volatile.Write(ref _memoryBytes, value);
    }

    public long MemoryRoom => (limits.MaxTotalMemoryBytes ?? long.MaxValue) - MemoryBytes;

    public Account? Find(PackageId package) => _accounts.GetValueOrDefault(package);

    /// <summary>Sets a budget, and keeps the account even while the package has no process.</summary>
    /// <param name="package">The package.</param>
    /// <param name="budget">Checked already.</param>
    /// <param name="expected">The processes that it is now meant to have, or null to leave those as they are.</param>
    public void Keep(PackageId package, Budget budget, IReadOnlyCollection<ProcessId>? expected = null) => Change(package, account =>
    {
        (account.Budget, account.Expected) = (budget, expected ?? account.Expected ?? []);
        if (expected is not null)
            account.Lost.Clear();
    });

    /// <summary>Undoes <see cref="Keep"/>.</summary>
    public void Forget(PackageId package) => Change(package, account => (account.Budget, account.Expected) = (new(), null));

    /// <summary>Counts a process in, and gives its account.</summary>
    public Account Join(ProcessId process) => Change(process.Package, account =>
    {
        account.Processes++;
        account.Lost.TryRemove(process, out _);
    });

    /// <summary>Counts a process out. It has a <paramref name="failure"/> if that is why it went.</summary>
    public void Leave(ProcessId process, string? failure) => Change(process.Package, account =>
    {
        account.Processes--;
        if (failure is not null && account.Expected?.Contains(process) == true)
            account.Lost[process] = failure;
    });

    public long DiskBytesOf(PackageId package) => diskBytesOf(package);

    /// <summary>How much more a package may store, which is negative if it is over. The caller must hold no lock of a store.</summary>
    public long DiskRoomOf(PackageId package)
    {
        var room = Find(package)?.Budget.MaxDiskBytes is { } own ? own - diskBytesOf(package) : long.MaxValue;
        return limits.MaxTotalDiskBytes is { } total
            ? Math.Min(room, total - All.Select(account => account.Package).Append(package).Distinct().Sum(diskBytesOf))
            : room;
    }

    private Account Change(PackageId package, Action<Account> change)
    {
        lock (_gate)
        {
            var account = Find(package) ?? new Account(package, this);
            change(account);
            if (account is { Processes: 0, Expected: null })
                _accounts.TryRemove(package, out _);
            else
                _accounts[package] = account;
            return account;
        }
    }
}
