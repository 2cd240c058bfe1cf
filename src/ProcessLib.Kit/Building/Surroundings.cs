using System.Text.Json;
using System.Text.RegularExpressions;

namespace ProcessLib.Kit;

/// <summary>Finds what would spoil a build from the folders around a package. The SDK's own errors for these name other causes.</summary>
internal static partial class Surroundings
{
    private const int OldestSdk = 10;

    /// <summary>Why C# cannot be built in a folder, or null if nothing around it prevents that.</summary>
    public static async Task<string?> FindProblemAsync(string folder, CancellationToken stopping) =>
        ProblemWithPath(folder) ?? await FindProblemWithPinAsync(folder, stopping);

    /// <summary>Why MSBuild would take a path for another, or null.</summary>
    public static string? ProblemWithPath(string path) =>
        Misread().Match(path.Replace(Path.DirectorySeparatorChar, '/')) is { Success: true } found
            ? $"The .NET SDK cannot build in {path}, as it misreads '{found.Value}' in a path. Rename that folder, or move the package."
            : null;

    // Only dotnet knows which SDK a pin gives, among those that are installed.
    private static async Task<string?> FindProblemWithPinAsync(string folder, CancellationToken stopping)
    {
        if (FindPin(folder) is not { } pin)
            return null;
        var lines = new List<string>();
        var isFound = await ChildProcess.Dotnet(folder, "--version").RunAsync(lines.Add, stopping) == 0;
        var isOld = lines.Exists(line => int.TryParse(line.Split('.')[0], out var major) && major < OldestSdk);
        if (isFound && !isOld)
            return null;
        var (pinned, why) = (ReadVersion(pin) is { } version ? $" to {version}" : "", isFound ? "is too old" : "is not installed");
        return $"{pin} pins the .NET SDK{pinned}, which {why}. A package needs SDK {OldestSdk}. Change that file, " +
            $"or give {folder} a global.json of its own: one that holds only {{}} takes the newest SDK.";
    }

    private static string? FindPin(string? folder) =>
        folder is null ? null
        : Path.Combine(folder, "global.json") is var path && File.Exists(path) ? path
        : FindPin(Path.GetDirectoryName(folder));

    private static string? ReadVersion(string pin) =>
        JsonFile.Parse(pin, File.ReadAllBytes(pin), [])?.Value is { ValueKind: JsonValueKind.Object } root
        && root.TryGetProperty("sdk", out var sdk) && sdk.ValueKind == JsonValueKind.Object
        && sdk.TryGetProperty("version", out var version)
            ? version.ToString()
            : null;

    // MSBuild takes the first for an escape, and the second for a slash.
    [GeneratedRegex(@"%[0-9A-Fa-f]{2}|\\")]
    private static partial Regex Misread();
}
