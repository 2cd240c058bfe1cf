using System.Diagnostics.Metrics;

namespace ProcessLib.ReferenceHost;

/// <summary>Each package's status as metrics. They are read only when a listener asks.</summary>
internal sealed class PackageMetrics : IDisposable
{
    private const string Prefix = "processlib.package.";

    private readonly Meter _meter = new(Telemetry.Name);
    private readonly Kernel _kernel;

    public PackageMetrics(Kernel kernel)
    {
        _kernel = kernel;
        _meter.CreateObservableCounter(Prefix + "cpu.time", Of(account => account.CpuTime.TotalSeconds), "s", "CPU time charged to it.");
        _meter.CreateObservableCounter(
            Prefix + "compile.time", Of(account => account.CompileTime.TotalSeconds), "s", "Compiling for spawns.");
        _meter.CreateObservableCounter(Prefix + "prints", Of(account => account.Prints), "{print}", "Prints and log events.");
        _meter.CreateObservableCounter(
            Prefix + "outgoing", Of(account => account.OutgoingRequests), "{request}", "Requests to the outside.");
        _meter.CreateObservableCounter(Prefix + "restarts", Of(account => account.Restarts), "{restart}", "Restarts of its processes.");
        _meter.CreateObservableUpDownCounter(Prefix + "memory", Of(account => account.MemoryBytes), "By", "Memory of its processes.");
        _meter.CreateObservableUpDownCounter(
            Prefix + "disk", Of(account => kernel.Accounts.DiskBytesOf(account.Package)), "By", "Its states, files and databases.");
        _meter.CreateObservableUpDownCounter(Prefix + "processes", OfRuns(runs => runs.LongCount()), "{process}", "Processes alive.");
        _meter.CreateObservableUpDownCounter(
            Prefix + "mailbox.messages", OfRuns(runs => runs.Sum(run => (long)run.Mailbox.Count)), "{message}", "Messages waiting.");
        _meter.CreateObservableGauge(
            Prefix + "busy.time",
            OfRuns(runs => runs.Max(run => run.Turn.Elapsed)?.TotalSeconds ?? 0),
            "s",
            "The longest that one of its processes has been on its current message.");
    }

    public void Dispose() => _meter.Dispose();

    private Func<IEnumerable<Measurement<T>>> Of<T>(Func<Account, T> read)
        where T : struct => () => _kernel.Accounts.All.Select(account => new Measurement<T>(
            read(account), new("processlib.node", _kernel.NodeName), new("processlib.package", account.Package.ToString())));

    private Func<IEnumerable<Measurement<T>>> OfRuns<T>(Func<IEnumerable<ProcessInstance>, T> read)
        where T : struct => () =>
    {
        var runs = _kernel.Table.All.Select(entry => entry.Endpoint).OfType<ProcessInstance>().ToLookup(run => run.Address.Package);
        return Of(account => read(runs[account.Package]))();
    };
}
