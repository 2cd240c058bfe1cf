using System.Collections.Concurrent;
using System.Diagnostics;
using AppChecks;
using CsCheck;
using Microsoft.Extensions.Logging;
using ILogger = Microsoft.Extensions.Logging.ILogger;

namespace ProcessLib.Tests;

/// <summary>What a process logs, as the embedder's log gets it.</summary>
public sealed class HostLogTests : NodeFixture
{
    private const string Category = "ProcessLib.ReferenceHost.Node.probes.test.os";

    private static readonly string[] Terminal =
    [
        "1 Billing: Paid a1: 250 0.5 True (null)", "0 warning: Billing: warned", "0 error: Billing: failed", "0 error: Billing: lost",
        "0 plain",
    ];

    private Recorder _log = null!;

    protected override NodeOptions Options => new() { LoggerFactory = _log = new Recorder(), Verbosity = 1 };

    private List<Entry> Logged => [.. _log.Entries.Where(entry => entry.Category.StartsWith(Category, StringComparison.Ordinal))];

    private IEnumerable<string> Printed => Test.Prints
        .Where(print => print.Source.Package.Name == "probes")
        .Select(print => $"{print.Verbosity} {print.Text.Split('\n')[0]}");

    [Test]
    public async Task Each_event_comes_once_with_its_level_fields_exception_and_trace([Values] bool inComponent)
    {
        var app = Start(inComponent);
        using var root = new Activity("embedder").Start();

        await Test.CallAsync<Logs, int>(app, new("a1"));

        Assert.That(Logged.Select(entry => $"{entry.Level} {entry.Message}"), Is.EqualTo(new[]
        {
            "Trace traced", "Debug debugged", "Information Paid a1: 250 0.5 True (null)", "Warning warned", "Error failed", "Critical lost",
            "Information probes:test.os: plain",
        }));
        Assert.That(Logged.Select(entry => (entry.Category, entry.Trace)), Has.All.EqualTo(($"{Category}.app", root.TraceId.ToString())));
        Assert.That((Logged[2].Id.Id, Logged[2].Id.Name), Is.EqualTo((7, "Paid")));
        Assert.That(Logged[2].Fields, Is.EquivalentTo(new Dictionary<string, object?>
        {
            ["processlib.process"] = "app:probes:test.os",
            ["processlib.package"] = "probes:test.os",
            ["processlib.category"] = "Billing",
            ["processlib.template"] = "Paid {Order}: {Cents} {Rate} {IsLate} {Note}",
            ["TraceId"] = root.TraceId.ToString(),
            ["SpanId"] = root.SpanId.ToString(),
            ["Order"] = "a1",
            ["Cents"] = 250L,
            ["Rate"] = 0.5,
            ["IsLate"] = true,
            ["Note"] = null,
            ["Region"] = "north",
        }));
        Assert.That(
            Logged[4].Exception!.ToString(), Does.Contain("System.InvalidOperationException: no stock").And.Contain(" at AppChecks.Logs"));
        Assert.That(Printed, Is.EqualTo(Terminal));
        Assert.That(root.IsStopped, Is.False);
    }

    [Test]
    public async Task A_process_follows_the_hosts_level_within_a_second([Values] bool inComponent)
    {
        _log.Lowest = LogLevel.Error;
        var app = Start(inComponent);

        Assert.That(await Test.CallAsync<Logs, int>(app, new("a1")), Is.EqualTo((int)LogLevel.Information));
        Assert.That(Logged.Select(entry => entry.Message), Is.EqualTo(new[] { "failed", "lost" }));
        Assert.That(Printed, Is.EqualTo(Terminal));

        _log.Lowest = LogLevel.Debug;
        await Test.AdvanceAsync(Second);
        Assert.That(await Test.CallAsync<Logs, int>(app, new("a1")), Is.EqualTo((int)LogLevel.Debug));
    }

    [Test]
    public async Task A_host_that_takes_no_events_gets_one_unseen_print_and_then_the_terminals_lines([Values] bool inComponent)
    {
        var prints = new ConcurrentQueue<string>();
        await Reboot(Options with { WrapHost = (host, _) => new OtherHost(host, prints) });
        var app = Start(inComponent);

        await Test.CallAsync<Logs, int>(app, new("a1"));
        await Test.AdvanceAsync(10 * Second);
        await Test.CallAsync<Logs, int>(app, new("a1"));

        Assert.That(prints, Is.EqualTo((string[])["255 Does this host take log events?", .. Terminal, .. Terminal]));
    }

    [Test]
    public async Task A_line_that_is_printed_loudly_is_not_logged_above_its_level()
    {
        _log.Lowest = LogLevel.Information;

        await Test.AddProbe("app").RunAsync(process =>
        {
            (process.Logging.TerminalLevel, process.Logging.Verbosity) = (LogLevel.Debug, new(0, 0, 0, 0));
            process.Logger.LogDebug("detail");
        });

        Assert.That((Printed.Single(), Logged.Count), Is.EqualTo(("0 detail", 0)));
    }

    [Test]
    public async Task An_event_costs_the_package_one_print_and_one_that_nobody_wants_nothing()
    {
        _log.Lowest = LogLevel.Debug;

        await Test.AddProbe("app").RunAsync(process =>
        {
            process.Logger.LogTrace("unwanted");
            process.Logger.LogDebug("for the host alone");
            process.Logger.LogError("for the terminal too");
        });

        Assert.That(Node.Kernel.Accounts.Find(PackageId.Parse("probes:test.os"))!.Prints, Is.EqualTo(2));
    }

    [Test]
    public async Task A_forged_event_stays_the_processs_own_and_is_made_plain()
    {
        await Reboot(Options with { Limits = new() { MaxPrintLength = 10_000 } });
        string[] parts =
        [
            "log1", "5", "-1", "0", "", "Microsoft.Hosting\n", "{0,999999999}\r\nfail: \e[31mred\0", "first\nfail: forged", "{x,999999999}",
            "processlib.process", "skernel:distro:sys", "TraceId", "sforged", "{OriginalFormat}", "s{x}", "Nan", "rNaN",
            .. Enumerable.Range(0, 1000).SelectMany(n => new[] { $"F{n}", "s" + new string('x', 5000) }),
        ];

        await Test.AddProbe("app").RunAsync(process => process.Print(string.Join('\u001F', parts), 255));

        var entry = Logged.Single();
        Assert.That((entry.Category, entry.Message), Is.EqualTo(($"{Category}.app", @"{0,999999999}\nfail: red")));
        Assert.That(entry.Exception!.ToString(), Is.EqualTo("GuestException: first\n fail: forged"));
        Assert.That((entry.Fields["processlib.process"], entry.Fields["Nan"]), Is.EqualTo(("app:probes:test.os", "NaN")));
        Assert.That(entry.Fields.Keys, Has.Count.EqualTo(68).And.None.EqualTo("TraceId").And.None.EqualTo("{OriginalFormat}"));
        Assert.That(entry.Fields.Values.Sum(value => $"{value}".Length), Is.LessThan(11_000));
    }

    [Test]
    public void No_text_breaks_the_reader()
    {
        var part = Gen.OneOf(
            Gen.OneOfConst("", "0", "5", "6", "-1", "n", "#", "b", "r1e999", "#99999999999999999999", "\ud83d"), Gen.String);
        var events = Gen.Select(Gen.OneOfConst("", "2\u001F0\u001F0\u001F"), part.Array[0, 20], Gen.Int[1, 30]);
        foreach (var (head, parts, room) in events.Take(2000))
        {
            var entry = GuestEvent.TryRead($"log1\u001F{head}{string.Join('\u001F', parts)}")?.ToEntry(room, out _);
            Assert.That($"{entry}{string.Concat(entry ?? new(""))}".Where(c => c != '\t' && char.IsControl(c)), Is.Empty);
        }
    }

    [Test]
    public async Task A_value_that_cannot_be_written_does_not_fail_the_code_that_logs()
    {
        await Test.AddProbe("app").RunAsync(process =>
        {
            using var scope = process.Logger.BeginScope(new Unwritable());
            process.Logger.LogDebug("still here");
        });

        Assert.That(Logged.Single().Fields["scope"], Is.EqualTo("[ToString failed: no]"));
    }

    [Test]
    public async Task Categories_are_bounded_however_many_names_a_package_uses()
    {
        foreach (var name in Enumerable.Range(0, 40).Select(n => $"worker-{n}").Prepend("12345678901234"))
            await Test.WaitForExitAsync(Test.AddProcess(name, process => process.Print("hi")).Process);

        Assert.That(Logged.Select(entry => entry.Category).Distinct().Count(), Is.EqualTo(33));
        Assert.That((Logged[0].Category, Logged[^1].Fields["processlib.process"]), Is.EqualTo((Category, "worker-39:probes:test.os")));
    }

    [Test]
    public async Task A_one_way_request_gives_its_trace_and_the_sdks_timers_have_no_spans()
    {
        var spans = new ConcurrentQueue<Activity>();
        using var listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name == Node.DiagnosticsName,
            Sample = (ref _) => ActivitySamplingResult.AllData,
            ActivityStarted = spans.Enqueue,
        };
        ActivitySource.AddActivityListener(listener);
        var answer = new TaskCompletionSource();
        var ticks = 0;
        var app = Test.AddProcess("traced", _ =>
        {
            var app = ProcessApp.Create();
            app.Every(Second, () => ticks++);
            app.Handle(async (string text) =>
            {
                app.Logger.LogWarning("heard");
                await answer.Task;
                await app.Process.SleepAsync(TimeSpan.Zero);
                return text;
            });
            app.Run();
        });
        using var root = new Activity("embedder").Start();

        await Node.SendAsync(new Request(app, "\"one way\""));
        var call = Test.CallAsync(app, "\"deferred\"");
        await Test.AdvanceAsync(3 * Second);
        answer.SetResult();
        await call;
        await Test.WaitUntilIdleAsync();

        Assert.That(Logged.Select(entry => entry.Trace), Has.Exactly(2).EqualTo(root.TraceId.ToString()));
        Assert.That(ticks, Is.EqualTo(3));
        Assert.That(
            spans.Where(span => Equals(span.GetTagItem("processlib.source"), app.ToString())).Select(span => span.DisplayName),
            Is.EqualTo(new[] { "timer:distro:sys", "timer:distro:sys" }));
    }

    private Address Start(bool inComponent) => Test.AddProcess("app", inComponent
        ? Node.LoadComponent(Path.Combine(AppContext.BaseDirectory, "AppChecks.wasm"))
        : ProcessProgram.InProcess(_ =>
        {
            var app = ProcessApp.Create();
            Logs.AddTo(app);
            app.Run();
        }));

    private sealed record Entry(
        string Category, LogLevel Level, EventId Id, string Message, Dictionary<string, object?> Fields,
        Exception? Exception, string? Trace);

    private sealed class Unwritable
    {
        public override string ToString() => throw new InvalidOperationException("no");
    }

    private sealed class OtherHost(IProcessHost inner, ConcurrentQueue<string> prints) : ProcessHostWrapper(inner)
    {
        public override void PrintToTerminal(byte verbosity, string message) => prints.Enqueue($"{verbosity} {message.Split('\n')[0]}");
    }

    private sealed class Recorder : ILoggerFactory
    {
        public ConcurrentQueue<Entry> Entries { get; } = [];

        public LogLevel Lowest { get; set; }

        public ILogger CreateLogger(string categoryName) => new Logger(this, categoryName);

        public void AddProvider(ILoggerProvider provider) => throw new NotSupportedException();

        public void Dispose()
        {
        }

        private sealed class Logger(Recorder log, string category) : ILogger
        {
            public IDisposable? BeginScope<TState>(TState state)
                where TState : notnull => null;

            public bool IsEnabled(LogLevel logLevel) => logLevel >= log.Lowest;

            public void Log<TState>(LogLevel level, EventId id, TState state, Exception? error, Func<TState, Exception?, string> format)
            {
                var fields = (state as IEnumerable<KeyValuePair<string, object?>>)?.ToDictionary() ?? [];
                log.Entries.Enqueue(new(category, level, id, format(state, error), fields, error, Activity.Current?.TraceId.ToString()));
            }
        }
    }
}
