using System.Text.RegularExpressions;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// What a package's files may call things. Underscores pass here, since Kinode's packages have them: whether a process may
/// have such an id depends on its program, and the installer asks <see cref="ProcessProgram.AllowsId"/>.
/// </summary>
internal static partial class PackageNames
{
    // The most for a spawned process too, and for a file's name. A package's id and a script's name are parts of one.
    private const int LongestName = 255;

    public static bool IsName(string name) => IdSyntax.IsValidName(name.Replace('_', '-'));

    public static bool IsPublisher(string name) => IdSyntax.IsValidNode(name.Replace('_', '-'));

    public static bool IsId(PackageId id) => IsName(id.Name) && IsPublisher(id.Publisher);

    /// <summary>Whether a process of some dialect could have that id.</summary>
    public static bool IsId(ProcessId id) => id.IsValid || (IsName(id.Name) && IsId(id.Package));

    /// <summary>Why a package cannot have that id, or null if it can.</summary>
    public static string? ProblemWith(PackageId id) =>
        TooLong("a package's id", id.ToString(), LongestName - ".zip".Length) ?? (IsId(id) ? null : AdviceOnId(id));

    /// <summary>Why a script cannot have that name, or null if it can.</summary>
    public static string? ProblemWithScript(string name) =>
        TooLong("a script's name", name, LongestName - ScriptsFile.Extension.Length) ?? (IsName(name) ? null : AdviceOnName(name));

    public static string? ReadName(JsonField? field) => Read(field, IsName, AdviceOnName);

    public static string? ReadPublisher(JsonField? field) => Read(
        field,
        IsPublisher,
        name => $"'{name}' cannot name a publisher. Use lower-case letters, digits, '-' and '.', as in '{Mend(name, "template.os")}'.");

    public static string AdviceOnName(string name) =>
        $"'{name}' is not a valid name. Use lower-case letters, digits and '-', as in '{Mend(name.Replace('.', '-'), "my-app")}'.";

    public static string AdviceOnId(PackageId id) =>
        $"'{id}' cannot name a package. Use lower-case letters, digits and '-', and also '.' in the publisher, " +
        $"as in '{Mend(id.Name.Replace('.', '-'), "my-app")}:{Mend(id.Publisher, "template.os")}'.";

    private static string? Read(JsonField? field, Func<string, bool> isValid, Func<string, string> advise)
    {
        if (field?.AsString() is not { } name)
            return null;
        if ((TooLong("a name", name, LongestName) ?? (isValid(name) ? null : advise(name))) is not { } problem)
            return name;
        field.Report(problem);
        return null;
    }

    private static string? TooLong(string what, string text, int most) =>
        text.Length > most ? $"{what} has at most {most} characters, and this has {text.Length}. Choose a shorter one." : null;

    private static string Mend(string name, string fallback) =>
        Forbidden().Replace(name.ToLowerInvariant(), "-").Trim('-') is { Length: > 0 } mended ? mended : fallback;

    [GeneratedRegex("[^a-z0-9.]+")]
    private static partial Regex Forbidden();
}
