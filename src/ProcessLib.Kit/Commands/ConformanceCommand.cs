using System.CommandLine;
using ProcessLib.Conformance;

namespace ProcessLib.Kit;

internal sealed class ConformanceCommand : KitCommand
{
    private const int DefaultJobs = 12;

    private static readonly TimeSpan CleanUpAfterInterrupt = TimeSpan.FromSeconds(8);

    private readonly Option<Uri> _url;
    private readonly Option<Uri> _peerUrl;
    private readonly Option<string> _password;
    private readonly Option<Uri> _rpc;
    private readonly Option<ConformanceProfile?> _profile;
    private readonly Option<string[]> _filter;
    private readonly Option<string[]> _skip;
    private readonly Option<string> _knownFailures;
    private readonly Option<string> _junit;
    private readonly Option<string> _json;
    private readonly Option<int?> _jobs;
    private readonly Option<int?> _timeout;
    private readonly Option<bool> _list;

    public ConformanceCommand()
        : base("conformance", null, "Check a node against Hyperware's rules: an embedded one, or any that is running")
    {
        _url = NodeAddressFlags.UrlOption(this, "-u", "A running node on this machine [default: two embedded nodes]");
        _peerUrl = NodeAddressFlags.UrlOption(this, null, "A second node, for the two-node cases", "--peer-url");
        _password = this.Option<string>("--password", null, "The password of the node's login page", "TEXT")
            .Default(HttpOptions.DefaultPassword);
        _rpc = this.Option<Uri>("--rpc", null, "A chain, for the cases that read a real one", "WS-URL").ParsedBy(
            text => Uri.TryCreate(text, UriKind.Absolute, out var url) && url.Scheme is "ws" or "wss" ? url : null,
            "an address such as ws://localhost:8545"
        );
        _profile = this.Option<ConformanceProfile?>(
                "--profile",
                null,
                "Whose results to expect where we differ from Hyperdrive [default: safe, and with --url no case that could do harm]",
                "safe|hyperdrive")
            .ParsedBy(
                text =>
                    text.All(char.IsAsciiLetter) && Enum.TryParse<ConformanceProfile>(text, ignoreCase: true, out var profile)
                        ? profile
                        : null,
                "safe or hyperdrive");
        _filter = Patterns("--filter", "-f", "Run only this area, rule or case, where * is any text. Can be repeated");
        _skip = Patterns("--skip", null, "Leave out this area, rule or case. Can be repeated");
        _knownFailures = this.PathOption("--known-failures", null, "A file of cases that must fail, one pattern a line", "FILE");
        _junit = this.PathOption("--junit", null, "Write the results as JUnit XML", "FILE");
        _json = this.PathOption("--json", null, "Write the results as JSON", "FILE");
        _jobs = this.Option<int?>("--jobs", "-j", $"How many cases run at once [default: {DefaultJobs}]", "N").Within(1, 24);
        _timeout = this.Option<int?>("--timeout", null, "How long one case may take [default: 90]", "SECONDS").Within(1, 500);
        _list = this.Option<bool>("--list", null, "Show the cases, and the rules that have none, and run nothing");
        Validators.Add(result =>
        {
            if (result.GetResult(_peerUrl) is not null && result.GetResult(_url) is null)
                result.AddError("--peer-url needs --url. The embedded node has a peer of its own.");
        });
    }

    public override IReadOnlyList<string> Examples =>
    [
        "pkit conformance",
        "pkit conformance -f vfs -f \"MSG-*\" --junit results.xml",
        "pkit conformance --url localhost:8080 --peer-url localhost:8081 --profile hyperdrive --known-failures known.txt",
    ];

    public override async Task<int> RunAsync(ParseResult line, KitContext kit, CancellationToken stopping)
    {
        var (wanted, unwanted) = (
            new CaseFilter(line.GetValue(_filter) is { Length: > 0 } given ? given : ["*"]),
            new CaseFilter(line.GetValue(_skip) ?? []));
        var cases = ConformanceSuite.Cases.Where(each => wanted.Matches(each) && !unwanted.Matches(each)).ToList();
        if (cases.Count == 0)
            throw new KitException("--filter and --skip leave no case to run.");
        if (line.GetValue(_list))
            return List(cases, kit.Screen);

        var report = new ConformanceReport(
            cases,
            line.GetValue(_knownFailures) is { } file ? KnownFailures.Read(file) : new([]),
            kit.Screen);

        // A path that cannot be written shows before the run, and an earlier run's results cannot pass for this one's.
        foreach (var output in new[] { line.GetValue(_json), line.GetValue(_junit) }.OfType<string>())
            Files.Update(Path.GetFullPath(output), "");

        var options = new NodeOptions
        {
            Http = new HttpOptions { Port = 0, ExposeLocal = true, Password = line.GetRequiredValue(_password) },
            Net = new NetOptions { Directory = new MemoryPeerDirectory(), TcpPort = 0 },
        };
        await using var node = line.GetValue(_url) is null ? await Node.StartAsync(options, stopping) : null;
        await using var peer = node is null ? null : await Node.StartAsync(options with { Name = "fake2.dev" }, stopping);
        var target = new ConformanceTarget(node?.HttpUrl ?? line.GetRequiredValue(_url))
        {
            PeerUrl = peer?.HttpUrl ?? line.GetValue(_peerUrl),
            Password = options.Http.Password,
            ChainRpc = line.GetValue(_rpc),
            Profile = line.GetValue(_profile) ?? ConformanceProfile.Safe,
            SkipsRiskyCases = node is null && line.GetValue(_profile) is null,
        };
        if (line.GetValue(_timeout) is { } seconds)
            target = target with { CaseTimeout = TimeSpan.FromSeconds(seconds) };

        kit.Screen.Say(
            $"Running {cases.Count} {(cases.Count == 1 ? "case" : "cases")} on {(node is null ? target : "two embedded nodes")}.");
        var run = RunCasesAsync();
        try
        {
            await run.WaitAsync(stopping);
        }
        catch (ConformanceException e)
        {
            throw new KitException(e.Message, e);
        }
        catch (OperationCanceledException) when (stopping.IsCancellationRequested)
        {
            report.Finish(line.GetValue(_json), line.GetValue(_junit));
            await AwaitCleaningAsync(run, kit.Screen);
            throw;
        }

        return report.Problem is { } problem ? throw new KitException(problem) : 0;

        async Task RunCasesAsync()
        {
            await using var session = await ConformanceSession.StartAsync(target, stopping);
            var parallel = new ParallelOptions
            {
                MaxDegreeOfParallelism = line.GetValue(_jobs) ?? DefaultJobs,
                CancellationToken = stopping,
            };
            await Parallel.ForEachAsync(cases, parallel, async (each, token) => report.Add(await session.RunAsync(each, token)));
            report.Finish(line.GetValue(_json), line.GetValue(_junit));
        }
    }

    private static async Task AwaitCleaningAsync(Task run, Screen screen)
    {
        try
        {
            await run.WaitAsync(CleanUpAfterInterrupt);
        }
        catch (ConformanceException e)
        {
            screen.Say("warning: " + e.Message);
        }
        catch (TimeoutException)
        {
            screen.Say("warning: the node is not answering, so packages of the publisher suite.test may still be installed.");
        }
    }

    private static int List(List<ConformanceCase> cases, Screen screen)
    {
        foreach (var each in cases)
        {
            screen.Print($"{each}: {each.Statement}");
            if ((each.OnHyperdrive ?? each.NotOnHyperdrive) is { } difference)
                screen.Print($"    {(each.OnHyperdrive is null ? "Not run on" : "On")} Hyperdrive: {difference}");
        }

        if (cases.Count < ConformanceSuite.Cases.Count)
            return 0;
        screen.Print("\nRules without a case:");
        foreach (var reason in ConformanceSuite.UncheckedRules.GroupBy(rule => rule.Value, rule => rule.Key))
            screen.Print($"{string.Join(", ", reason)}: {reason.Key}");
        return 0;
    }

    private Option<string[]> Patterns(string name, string? alias, string description)
    {
        var option = this.Option<string[]>(name, alias, description, "PATTERN");
        option.Validators.Add(result =>
        {
            foreach (var pattern in new CaseFilter(result.Tokens.Select(token => token.Value)).Unmatched)
                result.AddError($"{name} '{pattern}' matches no area, rule or case. `pkit conformance --list` shows them.");
        });
        return option;
    }
}
