namespace ProcessLib.ReferenceHost;

public sealed partial record NodeLimits
{
    /// <summary>Added for each file and directory, so that empty ones are bounded too.</summary>
    internal const long DiskEntryBytes = 4096;

    /// <summary>The files of one package, with 4 KiB added for each file and directory. Writes past it fail. Defaults to 64 GiB.</summary>
    public long MaxPackageFileBytes { get; init; } = 64L << 30;

    /// <summary>What one zip archive may expand to. Defaults to 1 GiB.</summary>
    public long MaxUnzippedBytes { get; init; } = 1L << 30;

    /// <summary>The files and directories in one zip archive. Defaults to 100,000.</summary>
    public int MaxZipEntries { get; init; } = 100_000;

    /// <summary>One directory listing, as JSON. A longer one fails. Defaults to 32 MiB.</summary>
    public int MaxListingBytes { get; init; } = 32 << 20;

    /// <summary>The memory for one package's file cursors that are not at 0. Past it, moving another fails. Defaults to 64 MiB.</summary>
    public long MaxCursorBytes { get; init; } = 64L << 20;
}
