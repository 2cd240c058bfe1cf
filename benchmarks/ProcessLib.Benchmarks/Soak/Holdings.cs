namespace ProcessLib.Benchmarks;

/// <summary>What this program holds of the system, as Linux reports it.</summary>
internal sealed record Holdings(long Mappings, long Threads, long Descriptors, long ResidentMiB, long ManagedMiB, long DiskMiB)
{
    /// <summary>Each with how far it wanders by itself, as the JIT, the thread pool, the collector and SQLite's log come and go.</summary>
    public static (string Name, Func<Holdings, long> Of, long Slack)[] Measures { get; } =
    [
        ("mappings", held => held.Mappings, 200),
        ("threads", held => held.Threads, 8),
        ("descriptors", held => held.Descriptors, 8),
        ("resident-mib", held => held.ResidentMiB, 48),
        ("managed-mib", held => held.ManagedMiB, 16),
        ("disk-mib", held => held.DiskMiB, 4),
    ];

    public static Holdings Now(string folder)
    {
        GC.Collect();
        GC.WaitForPendingFinalizers();
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        return new(
            File.ReadLines("/proc/self/maps").Count(),
            Directory.GetDirectories("/proc/self/task").Length,
            Directory.GetFileSystemEntries("/proc/self/fd").Length,
            Environment.WorkingSet >> 20,
            GC.GetTotalMemory(forceFullCollection: false) >> 20,
            new DirectoryInfo(folder).EnumerateFiles("*", SearchOption.AllDirectories).Sum(file => file.Length) >> 20);
    }
}
