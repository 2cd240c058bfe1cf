namespace ProcessLib.ReferenceHost;

/// <summary>A <see cref="Budget"/> as a home holds it. Times are in ticks of 100 ns.</summary>
[Wire]
internal sealed record StoredBudget(
    int CpuShares,
    long? CpuPerMessage,
    long? MemoryBytes,
    long? DiskBytes,
    int? Processes,
    long? CompileTimePerHour,
    int? PrintsPerSecond,
    int? OutgoingRequestsPerSecond)
{
    public static StoredBudget? Of(Budget? budget) => budget is null ? null : new(
        budget.CpuShares,
        budget.MaxCpuPerMessage?.Ticks,
        budget.MaxMemoryBytes,
        budget.MaxDiskBytes,
        budget.MaxProcesses,
        budget.MaxCompileTimePerHour?.Ticks,
        budget.MaxPrintsPerSecond,
        budget.MaxOutgoingRequestsPerSecond);

    public Budget ToBudget() => new()
    {
        CpuShares = CpuShares,
        MaxCpuPerMessage = CpuPerMessage is { } cpu ? new TimeSpan(cpu) : null,
        MaxMemoryBytes = MemoryBytes,
        MaxDiskBytes = DiskBytes,
        MaxProcesses = Processes,
        MaxCompileTimePerHour = CompileTimePerHour is { } compiling ? new TimeSpan(compiling) : null,
        MaxPrintsPerSecond = PrintsPerSecond,
        MaxOutgoingRequestsPerSecond = OutgoingRequestsPerSecond,
    };
}
