using System.Collections.Concurrent;
using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace ProcessLib.Tests;

public sealed class TelemetryTests : NodeFixture
{
    private const string Name = "observed.dev";

    protected override NodeOptions Options => new() { Name = Name, DisabledPackages = NodeOptions.BuiltInPackages };

    [Test]
    public async Task A_trace_follows_a_request_through_processes_and_services()
    {
        var spans = new ConcurrentQueue<Activity>();
        using var listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name == Node.DiagnosticsName,
            Sample = (ref _) => ActivitySamplingResult.AllData,
            ActivityStopped = spans.Enqueue,
        };
        ActivitySource.AddActivityListener(listener);
        var inner = Test.AddProcess("inner", p => Serve(p, () => p.Sleep(TimeSpan.Zero)));
        var outer = Test.AddProcess("outer", p => Serve(p, () =>
        {
            Assert.Throws<SendException>(() => p.Call(new Request(Local("absent:x:y"), "")));
            p.Call(new Request(inner, ""));
        }));

        using var root = new Activity("embedder").Start();
        await Test.CallAsync(outer, "");

        var trace = spans.Where(span => span.TraceId == root.TraceId).ToList();
        string ParentOf(Activity span) => trace.Append(root).Single(other => other.SpanId == span.ParentSpanId).DisplayName;
        Assert.That(trace.Select(span => $"{ParentOf(span)} > {span.DisplayName} {span.Status}"), Is.EquivalentTo(new[]
        {
            "embedder > outer:probes:test.os Unset",
            "outer:probes:test.os > absent:x:y Error",
            "outer:probes:test.os > inner:probes:test.os Unset",
            "inner:probes:test.os > timer:distro:sys Unset",
        }));
        Assert.That(Activity.Current, Is.SameAs(root));
    }

    [Test]
    public async Task Counters_tell_messages_refusals_and_exits()
    {
        var totals = new ConcurrentDictionary<string, long>();
        using var listener = new MeterListener
        {
            InstrumentPublished = (instrument, self) =>
            {
                if (instrument.Meter.Name == Node.DiagnosticsName
                    && !instrument.Name.StartsWith("processlib.package.", StringComparison.Ordinal))
                    self.EnableMeasurementEvents(instrument);
            },
        };
        listener.SetMeasurementEventCallback<long>((instrument, value, tags, _) =>
        {
            if (Equals(tags[0].Value, Name))
                totals.AddOrUpdate($"{instrument.Name} {(tags.Length > 1 ? tags[1].Value : "")}".Trim(), value, (_, sum) => sum + value);
        });
        listener.Start();

        var (echo, stranger) = (Test.AddProcess("echo", Programs.Echo, Bare), Test.AddProbe("stranger", Bare));
        await Test.CallAsync(echo, "hi");
        await stranger.SendAsync(Ask(echo, "let me"));
        Node.Kill(echo.Process);
        listener.RecordObservableInstruments();

        Assert.That(totals, Is.EquivalentTo(new Dictionary<string, long>
        {
            ["processlib.messages request"] = 2,
            ["processlib.messages response"] = 1,
            ["processlib.message.bytes"] = 10,
            ["processlib.refusals NoMessaging"] = 1,
            ["processlib.send_errors Timeout"] = 1,
            ["processlib.process.exits Killed"] = 1,
            ["processlib.processes"] = 1,
            ["processlib.mailbox.messages"] = 1,
        }));
    }

    private static void Serve(ProcessContext process, Action work)
    {
        var request = (IncomingRequest)process.Receive();
        work();
        request.Respond("");
    }
}
