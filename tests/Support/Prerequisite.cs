using NUnit.Framework;

namespace ProcessLib.TestSupport;

/// <summary>Ends tests that lack something outside the repository.</summary>
public static class Prerequisite
{
    /// <summary>Skips the test for want of a tool, or fails it when <c>CI=true</c>, where every tool must be there.</summary>
    public static Exception MissingTool(string reason) =>
        string.Equals(Environment.GetEnvironmentVariable("CI"), "true", StringComparison.OrdinalIgnoreCase)
            ? new AssertionException(reason)
            : new IgnoreException(reason);

    /// <summary>The folder that a variable names. The test is skipped if it is unset, and fails if it names no folder.</summary>
    public static string Folder(string variable, string holding)
    {
        var folder = Environment.GetEnvironmentVariable(variable);
        if (string.IsNullOrEmpty(folder))
            throw new IgnoreException($"Set {variable} to a folder of {holding}.");
        return Directory.Exists(folder)
            ? Path.GetFullPath(folder)
            : throw new DirectoryNotFoundException($"{variable} names {folder}, which is no folder.");
    }

    /// <summary>The full path of a program on the PATH, or null.</summary>
    public static string? FindProgram(string name)
    {
        string[] names = OperatingSystem.IsWindows() ? [name + ".exe", name + ".cmd"] : [name];
        var folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries);
        return folders.SelectMany(folder => names.Select(file => Path.Combine(folder, file))).FirstOrDefault(File.Exists);
    }
}
