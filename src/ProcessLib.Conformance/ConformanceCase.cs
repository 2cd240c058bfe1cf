namespace ProcessLib.Conformance;

/// <summary>One check of one rule of Hyperware's behaviour.</summary>
public sealed class ConformanceCase
{
    internal ConformanceCase(string rule, string name, string statement, Func<Trial, Task> steps) =>
        (Rule, Name, Statement, Steps) = (rule, name, statement, steps);

    /// <summary>The rule's id, such as <c>MSG-9</c>. A rule can have several cases.</summary>
    public string Rule { get; }

    /// <summary>Where the rule is written out, such as <c>spec/kernel.md#msg-9</c>. The folder <c>spec</c> is in this package.</summary>
    public string RuleLocation => Specification.LocationOf(Rule);

    /// <summary>A few words that tell it from the rule's other cases.</summary>
    public string Name { get; }

    /// <summary>What the host must do, in a sentence.</summary>
    public string Statement { get; }

    /// <summary>The part of a node that it checks, such as <c>kernel</c> or <c>vfs</c>.</summary>
    public string Area { get; internal set; } = "";

    /// <summary>
    /// What <see cref="ConformanceProfile.Hyperdrive"/> expects instead of the <see cref="Statement"/>, or null if it is the same.
    /// </summary>
    public string? OnHyperdrive { get; internal init; }

    /// <summary>Why it does not run under <see cref="ConformanceProfile.Hyperdrive"/>, or null if it does.</summary>
    public string? NotOnHyperdrive { get; internal init; }

    /// <summary>Its place in the suite, which names its packages: what a killed run left, the next replaces.</summary>
    internal int Number { get; set; }

    internal Func<Trial, Task> Steps { get; }

    /// <summary>The rule and the name, which together are unique.</summary>
    public override string ToString() => $"{Rule} {Name}";
}

/// <summary>How a case ended.</summary>
public enum CaseOutcome
{
    /// <summary>The host did what the rule says.</summary>
    Passed,

    /// <summary>It did something else, or nothing.</summary>
    Failed,

    /// <summary>The case lacks something, or does not run under the profile.</summary>
    Skipped,
}

/// <summary>What became of a case.</summary>
/// <param name="Case">The case.</param>
/// <param name="Outcome">How it ended.</param>
/// <param name="Detail">
/// Why it was skipped; or what was expected, what came, the steps before, and where to read the rule. Empty if it passed.
/// </param>
/// <param name="Elapsed">The time that it took.</param>
public sealed record CaseResult(ConformanceCase Case, CaseOutcome Outcome, string Detail, TimeSpan Elapsed);
