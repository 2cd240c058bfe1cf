namespace ProcessLib.ReferenceHost;

/// <summary>A request body for <c>downloads:app-store:sys</c> (DWN-1 to DWN-7).</summary>
[Wire]
internal abstract record DownloadRequest
{
    [WireTuple]
    public sealed record MirrorCheck(PackageId PackageId) : DownloadRequest;

    public sealed record RemoteDownload(PackageId PackageId, string WorkerAddress, string DesiredVersionHash) : DownloadRequest;

    public sealed record Size(PackageId PackageId, [WireName("size")] ulong Bytes) : DownloadRequest;

    public sealed record Chunk(PackageId PackageId, string VersionHash, ulong Offset, ulong Length) : DownloadRequest;

    public sealed record LocalDownload(PackageId PackageId, string DownloadFrom, string DesiredVersionHash) : DownloadRequest;

    [WireTuple]
    public sealed record StartMirroring(PackageId PackageId) : DownloadRequest;

    [WireTuple]
    public sealed record StopMirroring(PackageId PackageId) : DownloadRequest;

    public sealed record RemoveFile(PackageId PackageId, string VersionHash) : DownloadRequest;

    [WireTuple]
    public sealed record GetFiles(PackageId? PackageId) : DownloadRequest;

    /// <summary>Our own: as <see cref="LocalDownload"/>, but from the first source that has it, and answered when it has ended.</summary>
    public sealed record Fetch(PackageId PackageId, IReadOnlyList<string> Sources, string VersionHash) : DownloadRequest;
}

[Wire]
internal abstract record DownloadResponse
{
    public sealed record Success : DownloadResponse;

    [WireTuple]
    public sealed record Err(DownloadError Error) : DownloadResponse;

    [WireTuple]
    public sealed record GetFiles(IReadOnlyList<DownloadEntry> Entries) : DownloadResponse;
}

[Wire]
internal abstract record DownloadError
{
    public sealed record NotMirroring : DownloadError;

    public sealed record FileNotFound : DownloadError;

    /// <summary>It is sending as much as it will at once.</summary>
    public sealed record WorkerSpawnFailed : DownloadError;

    [WireTuple]
    public sealed record HandlingError(string Reason) : DownloadError;
}

[Wire]
internal abstract record DownloadEntry
{
    public sealed record File(string Name, long Size, string Manifest) : DownloadEntry;

    public sealed record Dir(string Name, bool Mirroring) : DownloadEntry;
}
