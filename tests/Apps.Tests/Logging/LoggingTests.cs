using System.Text.Json;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Time.Testing;

namespace ProcessLib.Tests;

public sealed class LoggingTests
{
    private const string LogFile = "/probes:test.os/log/writer.log";

    private TestNode _test = null!;
    private Probe _writer = null!, _collector = null!;

    [SetUp]
    public async Task StartNode()
    {
        _test = await TestNode.StartAsync(
            new FakeTimeProvider(new DateTimeOffset(2030, 5, 6, 7, 8, 9, TimeSpan.Zero)),
            new NodeOptions { Verbosity = 3 });
        (_collector, _writer) = (_test.AddProbe("collector"), _test.AddProbe("writer"));
    }

    [TearDown]
    public async Task StopNode() => await _test.DisposeAsync();

    [Test]
    public async Task Each_level_is_printed_at_its_verbosity_and_trace_never()
    {
        await _writer.RunAsync(process =>
        {
            process.Logging.TerminalLevel = LogLevel.Trace;
            LogEachLevel(process.Logger);
            process.Logging.Verbosity = new(Error: 3, Warning: 2, Information: 0, Debug: 1);
            process.Logging.CreateLogger("Billing").LogInformation("paid");
        });
        Assert.That(
            Printed(),
            Is.EqualTo(new[] { "3 Debug", "2 Information", "1 warning: Warning", "0 error: Error", "0 error: Critical", "0 Billing: paid" })
        );
    }

    [Test]
    public async Task An_app_prints_warnings_by_default()
    {
        await _writer.RunAsync(_ => LogEachLevel(ProcessApp.Create().Logger));
        Assert.That(Printed(), Is.EqualTo(new[] { "1 Information", "0 warning: Warning", "0 error: Error", "0 error: Critical" }));
    }

    [Test]
    public async Task Each_output_obeys_its_own_level()
    {
        await _writer.RunAsync(process =>
        {
            process.Logging.AddFile().AddRemote(_collector.Address, LogLevel.Warning).TerminalLevel = LogLevel.Critical;
            LogEachLevel(process.Logger);
        });
        Assert.That(
            (await LinesAsync()).Select(line => line.GetProperty("level").GetString()),
            Is.EqualTo(new[] { "DEBUG", "INFO", "WARN", "ERROR", "ERROR" }));
        Assert.That((Printed().Single(), _collector.QueuedMessages), Is.EqualTo(("0 error: Critical", 3)));
    }

    [Test]
    public async Task An_event_is_one_line_of_json_in_the_file_and_a_string_for_the_remote()
    {
        const string line = """
            {"timestamp":"2030-05-06T07:08:09.000000Z","level":"INFO","fields":{"message":"Got \"a\"\nb, 18446744073709551615","event_id":7,"Text":"\"a\"\nb","Id":18446744073709551615,"Inner":0.5,"scope":"outer"},"target":"writer","filename":null,"line_number":null}
            """;
        var file = await _writer.RunAsync(process =>
        {
            process.Logging.AddFile().AddRemote(_collector.Address);
            using (process.Logger.BeginScope("outer" as object))
            using (process.Logger.BeginScope("{Inner} {Id}", 0.5, 1))
                process.Logger.LogInformation(7, "Got {Text}, {Id}", "\"a\"\nb", ulong.MaxValue);
            return process.Vfs.File(LogFile).ReadAllText();
        });
        var sent = await _collector.NextRequestAsync();
        Assert.That(file, Is.EqualTo(line + "\n"));
        Assert.That(sent.ReadJson<Dictionary<string, string>>(), Is.EqualTo(new Dictionary<string, string> { ["Log"] = line }));
        Assert.That(sent.ExpectsResponse, Is.False);
    }

    [Test]
    public async Task A_full_file_loses_its_older_half_at_a_line_end()
    {
        var longest = await _writer.RunAsync(process =>
        {
            process.Logging.AddFile(maxBytes: 2000);
            return Enumerable.Range(1, 60).Max(number =>
            {
                process.Logger.LogDebug("é{Number}", number);
                return process.Vfs.File(LogFile).GetLength();
            });
        });
        var numbers = (await LinesAsync()).Select(line => line.GetProperty("fields").GetProperty("Number").GetInt32()).ToList();
        Assert.That(longest, Is.InRange(2001, 2200));
        Assert.That(numbers, Has.Count.InRange(6, 14).And.EqualTo(Enumerable.Range(61 - numbers.Count, numbers.Count)));
    }

    [Test]
    public async Task An_output_that_fails_says_so_and_does_not_fail_the_caller()
    {
        await _writer.RunAsync(process =>
        {
            process.Logging.AddFile();
            process.DropCapabilities(Capability.Messaging(process.Local(SystemProcesses.Vfs)));
            process.Logger.LogDebug("one");
            process.Logger.LogDebug("two");
        });
        Assert.That(
            Printed().Select(print => print.Split(": ")[0]),
            Is.EqualTo(new[] { "0 Cannot log to " + LogFile, "3 Cannot log to " + LogFile }));
    }

    private static void LogEachLevel(ILogger logger)
    {
        foreach (var level in Enum.GetValues<LogLevel>())
            logger.Log(level, "{Level}", level);
    }

    private string[] Printed() =>
        [.. _test.Prints.Where(print => print.Source == _writer.Address.Process).Select(print => $"{print.Verbosity} {print.Text}")];

    private async Task<JsonElement[]> LinesAsync() =>
        [
            .. (await _writer.RunAsync(process => process.Vfs.File(LogFile).ReadAllText()))
                .TrimEnd('\n')
                .Split('\n')
                .Select(line => JsonElement.Parse(line)),
        ];
}
