namespace ProcessLib.ReferenceHost;

public sealed partial record NodeLimits
{
    // System timers refuse a wait of 50 days.
    private static readonly TimeSpan LongestWait = TimeSpan.FromDays(30);

    /// <summary>Goes by each member's type, so that a new limit is checked too.</summary>
    /// <exception cref="NodeStartException">Some limits are out of range.</exception>
    internal void Check()
    {
        if (this == new NodeLimits())
            return;
        var problems = typeof(NodeLimits)
            .GetProperties()
            .Select(limit => FindProblem(limit.Name, limit.GetValue(this)))
            .OfType<string>()
            .ToList();
        if (problems.Count > 0)
            throw new NodeStartException(string.Join(' ', problems));
    }

    private static string? FindProblem(string name, object? value)
    {
        var wanted = (name, value) switch
        {
            (nameof(MaxSqliteMemoryBytes), 0L) => null,
            (_, int and <= 0 or long and <= 0) => "1 or more",
            (_, double and not >= 0.01) => "0.01 or more",
            (_, TimeSpan { Ticks: <= 0 }) => "longer than zero",
            (not nameof(MaxQueryTime), TimeSpan wait) when wait > LongestWait => $"at most {LongestWait.Days} days",
            _ => null,
        };
        return wanted is null ? null : $"{nameof(NodeLimits)}.{name} is {value}. Make it {wanted}.";
    }
}
