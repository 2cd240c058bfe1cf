namespace ProcessLib.Testing;

/// <summary>How to run a <see cref="Simulation"/>.</summary>
public sealed record SimulationOptions
{
    /// <summary>
    /// How many seeds to run. Defaults to 100. The environment variable <c>PROCESSLIB_SEEDS</c> overrides this and
    /// <see cref="FirstSeed"/>, with one seed such as <c>17</c>, or a range such as <c>1-10000</c>.
    /// </summary>
    public int Seeds { get; init; } = 100;

    /// <summary>The first of them. Defaults to 1.</summary>
    public int FirstSeed { get; init; } = 1;

    /// <summary>Whether the test goes on when a process crashes by itself. Defaults to false, which fails the seed.</summary>
    public bool AllowCrashes { get; init; }

    /// <summary>The virtual time after which a seed that has not ended fails. Defaults to one day.</summary>
    public TimeSpan TimeLimit { get; init; } = TimeSpan.FromDays(1);

    /// <summary>The real time after which a turn that has not ended fails, unless a debugger is attached. Defaults to 60 s.</summary>
    public TimeSpan Patience { get; init; } = TestNode.DefaultPatience;
}
