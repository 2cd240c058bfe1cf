namespace ProcessLib.ReferenceHost;

/// <summary>Reads the accounts and the table of processes, without holding up either.</summary>
internal static class StatusReader
{
    /// <param name="kernel">The node.</param>
    /// <param name="withDisk">Whether to give the disk's use, which the first time means reading the packages' folders.</param>
    public static Dictionary<PackageId, PackageStatus> Read(Kernel kernel, bool withDisk = true)
    {
        var entries = kernel.Table.All.Where(entry => entry.Definition is not null).ToLookup(entry => entry.Id.Package);
        var accounts = kernel.Accounts.All.DistinctBy(account => account.Package);
        return accounts.ToDictionary(account => account.Package, account => new PackageStatus
        {
            IsStopped = kernel.Holds.IsStopped(account.Package),
            Budget = account.Budget,
            CpuTime = account.CpuTime,
            MemoryBytes = account.MemoryBytes,
            DiskBytes = withDisk ? kernel.Accounts.DiskBytesOf(account.Package) : 0,
            CompileTime = account.CompileTime,
            Prints = account.Prints,
            OutgoingRequests = account.OutgoingRequests,
            Processes =
            [
                .. entries[account.Package]
                    .Select(Describe)
                    .Concat(account.Lost.Select(lost => new ProcessStatus(lost.Key) { LastError = lost.Value }))
                    .DistinctBy(process => process.Id)
                    .OrderBy(process => process.Id.Name, StringComparer.Ordinal),
            ],
        });
    }

    private static ProcessStatus Describe(ProcessEntry entry)
    {
        var run = entry.Endpoint as ProcessInstance;
        return new(entry.Id)
        {
            IsRunning = run is not null,
            Restarts = entry.Restarts,
            MailboxDepth = run?.Mailbox.Count ?? 0,
            BusyFor = run?.Turn.Elapsed,
            LastError = entry.LastError,
        };
    }
}
