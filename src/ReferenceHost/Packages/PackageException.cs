using System.Globalization;

namespace ProcessLib.ReferenceHost;

/// <summary>One thing that is wrong with a package.</summary>
/// <param name="File">The file or folder.</param>
/// <param name="Line">The line, counting from 1, or null if the problem is with the file as a whole.</param>
/// <param name="Field">The place in the JSON, such as <c>[0].on_exit</c>, or null.</param>
/// <param name="Message">The cause and the fix.</param>
public sealed record PackageProblem(string File, int? Line, string? Field, string Message)
{
    /// <summary>Gives one line for a terminal: <c>file:line: field: message</c>.</summary>
    public override string ToString() =>
        string.Concat(
            $"{File}{(Line is null ? "" : $":{Line}")}: {(Field is null ? "" : $"{Field}: ")}{Message}".ReplaceLineEndings(" ").Select(Show)
        );

    // An unseen character is spelled out rather than removed, as it may be the very problem.
    internal static string Show(char c) =>
        char.GetUnicodeCategory(c) is UnicodeCategory.Control or UnicodeCategory.Format ? $"\\u{(int)c:x4}" : c.ToString();
}

/// <summary>A package cannot be read or installed. The message has one line for each problem.</summary>
public sealed class PackageException : Exception
{
    internal PackageException(IReadOnlyList<PackageProblem> problems, Exception? cause = null)
        : base(string.Join('\n', problems), cause) => Problems = problems;

    internal PackageException(string file, string message, Exception? cause = null)
        : this([new PackageProblem(file, null, null, message)], cause)
    {
    }

    private PackageException(PackageProblem problem, ProcessExit crash)
        : base($"{problem}\n{Printable(crash.Error ?? "")}") => (Problems, Crash) = ([problem], crash);

    /// <summary>Every problem that was found, in all of the package's files.</summary>
    public IReadOnlyList<PackageProblem> Problems { get; }

    /// <summary>The crash for which an install was rolled back, if that is the problem. The message ends with its report.</summary>
    public ProcessExit? Crash { get; }

    internal static PackageException RolledBack(ProcessExit crash, bool hadVersion)
    {
        var outcome = hadVersion ? "the old version is back, with its state and databases" : "the package was not installed";
        return new(new PackageProblem(crash.Process.Package.ToString(), null, null, $"{crash.Process} crashed, so {outcome}."), crash);
    }

    internal static void ThrowIfAny(IReadOnlyList<PackageProblem> problems)
    {
        if (problems.Count > 0)
            throw new PackageException(problems);
    }

    // A guest wrote it, and a terminal will show it.
    private static string Printable(string report) => string.Concat(
        report.TrimEnd().ReplaceLineEndings("\n").Select(c => c is '\n' or '\t' ? c.ToString() : PackageProblem.Show(c)));
}
