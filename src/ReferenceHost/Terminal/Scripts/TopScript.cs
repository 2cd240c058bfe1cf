using System.Globalization;

namespace ProcessLib.ReferenceHost;

/// <summary>Shows the processes (SCR-6), and what their packages use.</summary>
internal static class TopScript
{
    public static BuiltInScript Top { get; } = new(
        "top [ID | PACKAGE] [-c | --show-caps]",
        "Describes every process and what each package uses, or one of them. With -c it lists a process's capabilities.",
        Run)
    {
        Entry = new() { RequestCapabilities = [new(SystemProcesses.Kernel)] },
    };

    private static string? Run(ProcessContext process, string arguments)
    {
        var words = Words.Split(arguments);
        var showCapabilities = words.RemoveAll(word => word.Text is "-c" or "--show-caps") > 0;
        if (ProcessScripts.OneId(words) is { } id)
            return Describe(id, ProcessScripts.Find(process, id), showCapabilities);
        PackageId? package = null;
        if (words.Count > 0 && !(words is [var word] && PackageId.TryParse(word.Text, out package)))
            return null;

        // The kernel has no command for the status. Whoever it answers this may see that too.
        var all = process.Kernel.GetProcesses();
        var status = StatusReader.Read(ProcessInstance.OnThisThread!.Kernel);
        if (package is not null)
        {
            return status.TryGetValue(package, out var one)
                ? $"{Packages([new(package, one)])}\n\n{Processes(one)}"
                : throw new ScriptException($"package {package} is not installed, and has no process");
        }

        var rows = all.OrderBy(pair => pair.Key.ToString(), StringComparer.Ordinal)
            .Select(pair => Describe(pair.Key, pair.Value, showCapabilities));
        return $"{string.Join('\n', rows)}\n\n{Packages(status)}\ntop: {all.Count} running processes";
    }

    private static string Packages(IEnumerable<KeyValuePair<PackageId, PackageStatus>> packages) => Table(
        ["PACKAGE", "CPU", "MEMORY", "DISK", "PROCESSES", "RESTARTS", "WAITING", "BUSY", "PRINTS", "OUTGOING", "COMPILING"],
        packages.OrderBy(pair => pair.Key.ToString(), StringComparer.Ordinal).Select(pair => Row(pair.Key, pair.Value)));

    private static object[] Row(PackageId id, PackageStatus status) =>
    [
        id,
        Seconds(status.CpuTime),
        Mebibytes(status.MemoryBytes, status.Budget.MaxMemoryBytes),
        Mebibytes(status.DiskBytes, status.Budget.MaxDiskBytes),
        status.IsStopped ? "stopped"
            : status.Processes.Count(process => process.IsRunning) + (status.Budget.MaxProcesses is { } most ? $"/{most}" : ""),
        status.Processes.Sum(process => (long)process.Restarts),
        status.Processes.Sum(process => (long)process.MailboxDepth),
        Seconds(status.Processes.Max(process => process.BusyFor)),
        status.Prints,
        status.OutgoingRequests,
        Seconds(status.CompileTime),
    ];

    private static string Processes(PackageStatus package) => Table(
        ["PROCESS", "STATE", "RESTARTS", "WAITING", "BUSY", "LAST ERROR"],
        package.Processes.Select(process => new object[]
        {
            process.Id.Name,
            !process.IsRunning ? "down" : process.BusyFor is null ? "idle" : "busy",
            process.Restarts,
            process.MailboxDepth,
            Seconds(process.BusyFor),
            process.LastError is { } error ? string.Concat(error.TrimStart().TakeWhile(c => !char.IsControl(c)).Take(100)) : "-",
        }));

    private static string Seconds(TimeSpan? time) => time is null ? "-" : FormattableString.Invariant($"{time.Value.TotalSeconds:0.0} s");

    private static string Mebibytes(long used, long? most) =>
        FormattableString.Invariant($"{used / 1048576.0:0.#}{(most is null ? "" : "/")}{most / 1048576.0:0.#} MiB");

    private static string Table(string[] headings, IEnumerable<object[]> rows)
    {
        List<string[]> lines =
            [headings, .. rows.Select(row => Array.ConvertAll(row, cell => Convert.ToString(cell, CultureInfo.InvariantCulture)!))];
        var widths = headings.Select((_, column) => lines.Max(line => line[column].Length)).ToList();
        return string.Join(
            '\n', lines.Select(line => string.Join("  ", line.Select((cell, column) => cell.PadRight(widths[column]))).TrimEnd()));
    }

    private static string Describe(ProcessId id, ProcessInfo info, bool showCapabilities)
    {
        var capabilities = showCapabilities
            ? string.Concat(info.Capabilities.Select(capability => $"\n        {capability}").Order(StringComparer.Ordinal))
            : $" {info.Capabilities.Count}, use -c to display";
        return $"""
            {id}:
                {(info.WasmPath.Length == 0 ? "(runtime)" : info.WasmPath)}
                wit: {info.WitVersion ?? 0}
                on-exit: {info.OnExit}
                public: {(info.IsPublic ? "true" : "false")}
                capabilities:{capabilities}
            """;
    }
}
