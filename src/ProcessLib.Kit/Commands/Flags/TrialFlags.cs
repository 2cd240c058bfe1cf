using System.CommandLine;
using System.Globalization;

namespace ProcessLib.Kit;

/// <summary>Whether an install is rolled back if the new version crashes, and for how long that is watched.</summary>
internal sealed class TrialFlags
{
    // A node holds an RPC request for ten minutes at most, by default.
    private const int MostSeconds = 300;

    private readonly Option<double?> _seconds;
    private readonly Option<bool> _none;
    private readonly int _usualSeconds;

    public TrialFlags(Command command, int usualSeconds)
    {
        _usualSeconds = usualSeconds;
        _seconds = command
            .Option<double?>(
                "--trial",
                null,
                $"Roll back a version that crashes as it starts, or within this time, while requests wait [default: {usualSeconds}]",
                "SECONDS")
            .ParsedBy(
                text => double.TryParse(text, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var seconds)
                    && seconds is >= 0 and <= MostSeconds ? seconds : null,
                $"a number of seconds from 0 to {MostSeconds}");
        _none = command.Option<bool>("--no-trial", null, "Keep the new version even if it crashes");
    }

    public InstallOptions Read(ParseResult line) => (line.GetValue(_none), line.GetValue(_seconds)) switch
    {
        (true, null) => new(),
        (true, _) => throw new KitException("--trial and --no-trial say opposite things. Give one of them."),
        (false, var seconds) => new() { TrialTime = TimeSpan.FromSeconds(seconds ?? _usualSeconds) },
    };
}
