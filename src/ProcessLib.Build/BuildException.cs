namespace ProcessLib.Build;

/// <summary>The numbers of the build's errors, as in <c>PLB003</c>. The first two are raised by the targets.</summary>
internal enum BuildError
{
    Trimming = 3,
    Snapshot = 4,
    Installation = 5,
    Files = 6,
    Toolchain = 7,
    Compiling = 8,
}

/// <summary>A failure to report as an MSBuild error. Its message says what to do.</summary>
internal sealed class BuildException(BuildError error, string message) : Exception(message)
{
    public BuildError Error { get; } = error;
}
