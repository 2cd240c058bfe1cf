using System.Diagnostics.Metrics;

namespace ProcessLib.Tests;

public sealed class StatusTests : NodeFixture
{
    private const string Name = "status.dev";

    private static readonly PackageId Tenant = new("tenant", "test.os");

    protected override NodeOptions Options => new() { Name = Name, DisabledPackages = NodeOptions.BuiltInPackages };

    private ProcessStatus Process => Node.GetStatus()[Tenant].Processes.Single();

    [Test]
    public async Task A_process_shows_its_time_on_a_message_its_mailbox_and_its_restarts()
    {
        var worker = AddWorker();
        await Test.WaitUntilIdleAsync();
        Assert.That((Process.IsRunning, Process.BusyFor, Process.MailboxDepth), Is.EqualTo((true, (TimeSpan?)null, 0)));

        await SendAsync(worker, "sleep", "crash", "lost");
        await Test.AdvanceAsync(7 * Second);
        Assert.That((Process.BusyFor, Process.MailboxDepth, Process.Restarts), Is.EqualTo(((TimeSpan?)(7 * Second), 2, 0)));

        await Test.AdvanceAsync(60 * Second);
        Assert.That((Process.IsRunning, Process.BusyFor, Process.Restarts), Is.EqualTo((true, (TimeSpan?)null, 1)));
        Assert.That(Process.LastError, Does.Contain("told to crash"));
    }

    [Test]
    public async Task An_account_that_nobody_keeps_goes_with_its_last_process()
    {
        Node.Kill(AddWorker().Process);
        Assert.That(Node.GetStatus(), Is.Empty);

        await Node.SetBudgetAsync(Tenant, new() { CpuShares = 7 });
        Node.Kill(AddWorker().Process);
        Assert.That(Node.GetStatus()[Tenant].Budget.CpuShares, Is.EqualTo(7));
    }

    [Test]
    public async Task Metrics_are_tagged_by_package()
    {
        var seen = new Dictionary<string, double>();
        using var listener = new MeterListener { InstrumentPublished = (instrument, self) => self.EnableMeasurementEvents(instrument) };
        void Note(Instrument instrument, double value, ReadOnlySpan<KeyValuePair<string, object?>> tags)
        {
            if (instrument.Meter.Name == Node.DiagnosticsName
                && tags is [{ Value: Name }, { Key: "processlib.package", Value: "tenant:test.os" }])
                seen[instrument.Name] = value;
        }

        listener.SetMeasurementEventCallback<long>((instrument, value, tags, _) => Note(instrument, value, tags));
        listener.SetMeasurementEventCallback<double>((instrument, value, tags, _) => Note(instrument, value, tags));
        listener.Start();
        Test.AddProbe("other");
        await SendAsync(AddWorker(), "print", "save", "sleep", "waiting");
        await Test.AdvanceAsync(3 * Second);

        listener.RecordObservableInstruments();

        Assert.That(seen, Is.EquivalentTo(new Dictionary<string, double>
        {
            ["processlib.package.cpu.time"] = 0,
            ["processlib.package.compile.time"] = 0,
            ["processlib.package.memory"] = 0,
            ["processlib.package.disk"] = 4096 + 1,
            ["processlib.package.prints"] = 1,
            ["processlib.package.outgoing"] = 0,
            ["processlib.package.restarts"] = 0,
            ["processlib.package.processes"] = 1,
            ["processlib.package.mailbox.messages"] = 1,
            ["processlib.package.busy.time"] = 3,
        }));
    }

    private async Task SendAsync(Address target, params string[] bodies)
    {
        foreach (var body in bodies)
            await Node.SendAsync(new Request(target, body));
    }

    private Address AddWorker() => Test.AddProcess(
        $"worker:{Tenant}",
        void (process) =>
        {
            while (true)
            {
                var order = (process.Receive() as IncomingRequest)?.Text;
                if (order == "sleep")
                    process.Sleep(10 * Second);
                if (order == "print")
                    process.Print("one");
                if (order == "save")
                    process.SetState(1);
                if (order == "crash")
                    throw new InvalidOperationException("It was told to crash.");
            }
        },
        definition => definition with { OnExit = OnExit.Restart });
}
