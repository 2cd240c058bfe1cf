using System.Collections.Concurrent;
using System.CommandLine;

namespace ProcessLib.Kit;

internal sealed class RunTestsCommand : KitCommand
{
    private const int MostKeptLines = 2000;

    private readonly Argument<string> _path;
    private readonly Option<bool> _inProcess;
    private readonly BuildFlags _build;

    public RunTestsCommand()
        : base("run-tests", "t", $"Build and run the test packages of a {TestsFile.Name}, on nodes of their own")
    {
        _path = this.FolderArgument($"A {TestsFile.Name}, or a folder with that or test/{TestsFile.Name}");
        _inProcess = this.InProcessOption();
        _build = new BuildFlags(this);
    }

    public override IReadOnlyList<string> Examples => ["pkit run-tests my-app", "pkit run-tests my-app/test/tests.toml --in-process"];

    public override async Task<int> RunAsync(ParseResult line, KitContext kit, CancellationToken stopping)
    {
        var file = TestsFile.Load(line.GetRequiredValue(_path));
        var settings = _build.Read(line) with { InProcess = line.GetValue(_inProcess) };
        foreach (var suite in file.Suites)
        {
            var kept = new ConcurrentQueue<string>();
            string? failure;
            await using (
                var run = new SuiteRun(file, suite, kit, file.AlwaysPrints || settings.Verbose ? kit.Screen.Say : text => Keep(kept, text)))
                failure = await run.RunAsync(settings, stopping);
            if (failure is null)
                continue;
            kit.Screen.Drain();
            foreach (var text in kept)
                kit.Screen.Say(text);
            kit.Screen.Print("FAIL: " + failure);
            return Cli.Failed;
        }

        kit.Screen.Print("PASS");
        return 0;
    }

    private static void Keep(ConcurrentQueue<string> kept, string text)
    {
        kept.Enqueue(text);
        if (kept.Count > MostKeptLines)
            kept.TryDequeue(out _);
    }
}
