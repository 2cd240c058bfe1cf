using System.Globalization;

namespace ProcessLib.Testing;

/// <summary>Runs a test under each seed, and explains the first that fails.</summary>
internal sealed class SeedRunner(SimulationOptions options, Func<Simulation, Task> test) : IDisposable
{
    public const string Variable = "PROCESSLIB_SEEDS";

    private const string InMemory = "/dev/shm";
    private const long LeastRoom = 1 << 30;

    private readonly SimulatedPackages _packages = new();
    private readonly string _folder = NewFolder();
    private int _runs;

    /// <exception cref="FormatException">The variable is set to something else than seeds.</exception>
    public static (int First, int Last) SeedsOf(SimulationOptions options, string? variable)
    {
        if (string.IsNullOrWhiteSpace(variable))
            return (options.FirstSeed, (int)Math.Min(int.MaxValue, options.FirstSeed + (options.Seeds - 1L)));
        var ends = variable.Split('-', 2, StringSplitOptions.TrimEntries);
        return Parse(ends[0]) is { } first && Parse(ends[^1]) is { } last && first <= last
            ? (first, last)
            : throw new FormatException($"{Variable} is '{variable}'. Give one seed such as 17, or a range such as 1-10000.");

        static int? Parse(string text) => int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var seed) ? seed : null;
    }

    public async Task RunAsync()
    {
        var (first, last) = SeedsOf(options, Environment.GetEnvironmentVariable(Variable));
        for (long seed = first; seed <= last; seed++)
        {
            if (await RunAsync((int)seed, only: null).ConfigureAwait(false) is { Failure: not null } failed)
                throw await ExplainAsync(failed).ConfigureAwait(false);
        }
    }

    public void Dispose()
    {
        _packages.Dispose();
        try
        {
            Directory.Delete(_folder, recursive: true);
        }
        catch (IOException)
        {
            // A run that is stuck still has its files open, and its own error says more.
        }
    }

    /// <summary>Homes last for milliseconds, so they are kept in memory where the system has a roomy folder for that.</summary>
    private static string NewFolder()
    {
        try
        {
            if (OperatingSystem.IsLinux() && Directory.Exists(InMemory) && new DriveInfo(InMemory).AvailableFreeSpace > LeastRoom)
            {
                const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;
                return Directory.CreateDirectory(Path.Join(InMemory, $"processlib-{Guid.NewGuid():N}"), OwnerOnly).FullName;
            }
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            // The usual folder will do.
        }

        return Directory.CreateTempSubdirectory("processlib-").FullName;
    }

    private static string? FirstDifference(Run one, Run other)
    {
        var index = one.Trace.Zip(other.Trace).TakeWhile(pair => pair.First == pair.Second).Count();
        return index == one.Trace.Count && index == other.Trace.Count && (one.Failure is null) == (other.Failure is null)
            ? null
            : $"  {one.Trace.ElementAtOrDefault(index)?.ToString() ?? "(the end)"}\n" +
                $"  {other.Trace.ElementAtOrDefault(index)?.ToString() ?? "(the end)"}";
    }

    private async Task<Run> RunAsync(int seed, IReadOnlyCollection<FaultId>? only)
    {
        var world = _packages.World = new World(seed, only, options, _packages, Path.Join(_folder, $"{++_runs}"));
        var failure = await world.RunAsync(test).ConfigureAwait(false);
        return new(seed, failure, [.. world.Plan.Struck], world.Trace);
    }

    private async Task<SimulationException> ExplainAsync(Run failed)
    {
        var (least, warning) = (failed, "");
        if (failed.Failure is not SimulationStuckException)
        {
            least = await ShrinkAsync(failed).ConfigureAwait(false);
            if (FirstDifference(least, await RunAsync(least.Seed, least.Faults).ConfigureAwait(false)) is { } difference)
            {
                warning = "\n\nThis seed did not repeat itself. The test, or in-process code, reads something that the seed does not " +
                    $"decide, such as the real clock, Random.Shared or Guid.NewGuid. Two runs first differed here:\n{difference}";
            }
        }

        List<string> faults = [.. least.Trace.Where(each => each.Kind == Happening.Fault).Select(each => each.ToString())];
        var (diagram, seed) = (SequenceDiagram.Of(least.Trace), least.Seed.ToString(CultureInfo.InvariantCulture));
        var share =
            faults.Count < failed.Faults.Count ? $"{faults.Count} of the seed's {failed.Faults.Count} faults" : "all of the seed's faults";
        var cause = faults.Count > 0 ? $"It takes {share}:\n  {string.Join("\n  ", faults)}" : "It takes no fault.";
        var message = $"Seed {seed} fails. To run only that seed, set {Variable}={seed}.\n\n{least.Failure!.Message.Trim()}\n\n" +
            $"{cause}{warning}\n\n```mermaid\n{diagram}\n```\n";
        return new SimulationException(message, least.Failure)
        {
            Seed = least.Seed,
            Faults = faults,
            Diagram = diagram,
            Trace = [.. least.Trace.Select(each => each.ToString())],
        };
    }

    /// <summary>Leaves out one fault after another, for as long as the test still fails in the same way.</summary>
    private async Task<Run> ShrinkAsync(Run failed)
    {
        List<List<FaultId>> candidates = failed.Faults.Count == 0
            ? []
            : [[], .. failed.Faults.Count == 1 ? [] : failed.Faults.Select(left => failed.Faults.FindAll(other => other != left))];
        foreach (var fewer in candidates)
        {
            var run = await RunAsync(failed.Seed, fewer).ConfigureAwait(false);
            if (run.Failure?.GetType() == failed.Failure!.GetType())
                return await ShrinkAsync(run).ConfigureAwait(false);
        }

        return failed;
    }

    private sealed record Run(int Seed, Exception? Failure, List<FaultId> Faults, IReadOnlyList<TraceEvent> Trace);
}
