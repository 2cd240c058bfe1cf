namespace ProcessLib.ReferenceHost;

/// <summary>What a node records, and where. A recording holds all of its process's secrets.</summary>
public sealed record RecordingOptions
{
    /// <summary>Gets a file for each run of a process, and a copy of each component. It is made if it is missing.</summary>
    public required string Folder { get; init; }

    /// <summary>The packages whose processes are recorded, such as <c>chess:template.os</c>.</summary>
    public required IReadOnlyList<string> Packages { get; init; }

    /// <summary>The size of one run's file, from 64 KiB to 1 GiB. After that the run goes on unrecorded. Defaults to 256 MiB.</summary>
    public long MaxRunBytes { get; init; } = 256 << 20;

    /// <summary>
    /// The size of all of them, with the components. After that, runs go unrecorded: nothing is deleted. Defaults to 2 GiB.
    /// </summary>
    public long MaxFolderBytes { get; init; } = 2L << 30;
}
