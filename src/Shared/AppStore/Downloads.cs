namespace ProcessLib.ReferenceHost;

/// <summary>What <c>main:app-store:sys</c> and <c>downloads:app-store:sys</c> agree on.</summary>
internal static class Downloads
{
    public const string Drive = "downloads";

    public static ProcessId Id { get; } = new("downloads", SystemProcesses.AppStore.Package);

    /// <summary>Whether it is a version hash, and so safe in a path.</summary>
    public static bool IsHash(string text) => text.Length == 64 && text.All(char.IsAsciiHexDigitLower);

    public static string FolderOf(PackageId package) => $"/{Id.Package}/{Drive}/{package}";

    public static string PathOf(PackageId package, string hash) => $"{FolderOf(package)}/{hash}.zip";

    [Wire]
    public abstract record Notice
    {
        /// <summary>A tool has uploaded the zip in the blob.</summary>
        public sealed record AddDownload(PackageId PackageId, string VersionHash, bool Mirror) : Notice;
    }
}
