namespace ProcessLib.Kit;

/// <summary>How to build a package.</summary>
internal sealed record BuildSettings
{
    /// <summary>Whether the processes are to run inside the host, so that no component is needed.</summary>
    public bool InProcess { get; init; }

    /// <summary>Whether to compile every process ahead of time, whatever its project says.</summary>
    public bool Compiles { get; init; }

    /// <summary>MSBuild's configuration. A component wants optimised code; a debugger does not.</summary>
    public string Configuration { get => field ?? (InProcess ? "Debug" : "Release"); init; }

    public bool BuildsProcesses { get; init; } = true;

    public bool BuildsUi { get; init; } = true;

    /// <summary>The only projects to build, by name or folder. If empty, all are built.</summary>
    public IReadOnlyList<string> Include { get; init; } = [];

    public IReadOnlyList<string> Exclude { get; init; } = [];

    /// <summary>Names that become conditional compilation symbols.</summary>
    public IReadOnlyList<string> Features { get; init; } = [];

    /// <summary>Folders of packages whose APIs this one may depend on.</summary>
    public IReadOnlyList<string> LocalDependencies { get; init; } = [];

    /// <summary>The node to ask for other APIs, if any.</summary>
    public Uri? Node { get; init; }

    /// <summary>Files and folders for <c>api.zip</c>, besides those that <c>metadata.json</c> names.</summary>
    public IReadOnlyList<string> ApiExtras { get; init; } = [];

    /// <summary>The dialect to install the package in, in place of its components' own.</summary>
    public Dialect? Dialect { get; init; }

    public bool SkipsNpmInstall { get; init; }

    /// <summary>Whether to redo what seems up to date.</summary>
    public bool Force { get; init; }

    public bool Verbose { get; init; }

    /// <summary>Whether the package may be left with parts unbuilt.</summary>
    public bool IsPartial => !BuildsProcesses || Include.Count + Exclude.Count > 0;
}
