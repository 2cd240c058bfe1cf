namespace ProcessLib.ReferenceHost;

// The overloads differ in the type of a required parameter, so no call is ambiguous.
#pragma warning disable RS0026

public sealed partial class Node
{
    internal PackageData Data => field ??= new PackageData(Kernel, Database, Services);

    private DataTransfers Transfers => new(Kernel, Data, Installer, Services, Options.DefaultBudget);

    /// <summary>
    /// Makes a home from a file of <see cref="BackUpAsync"/>, and gives the name under which to boot a node on it.
    /// </summary>
    /// <param name="backup">The file.</param>
    /// <param name="home">A new or empty folder.</param>
    /// <param name="cancellationToken">Gives up, and leaves the folder empty.</param>
    /// <exception cref="InvalidDataException">The file is no backup, is damaged, or has a newer format.</exception>
    /// <exception cref="IOException">The folder is not empty, or a file cannot be read or written.</exception>
    public static async Task<string> RestoreBackupAsync(string backup, string home, CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrEmpty(backup);
        var (folder, name) = (Path.TrimEndingDirectorySeparator(Path.GetFullPath(home)), "");
        try
        {
            await DataTransfers.OnOwnThread(() => name = HomeBackup.Restore(backup, folder, cancellationToken), cancellationToken)
                .ConfigureAwait(false);
            return name;
        }
        catch (BadArchiveException e)
        {
            throw new InvalidDataException($"{backup}: {e.Message}", e);
        }
    }

    /// <summary>
    /// Writes a package's states, drives and databases to one file, as they were at one moment. Its processes keep running. The file has
    /// no code, and any node can import it.
    /// </summary>
    /// <param name="package">It need not be installed any more.</param>
    /// <param name="path">A gzipped tar that only its owner may read. An older file is replaced once the new one is whole.</param>
    /// <param name="cancellationToken">Gives up.</param>
    /// <exception cref="ArgumentException">The file would be in the node's home.</exception>
    /// <exception cref="PackageException">The node knows nothing of the package, or the disk failed.</exception>
    public Task ExportDataAsync(PackageId package, string path, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(package);
        return Transfers.ExportAsync(package, OutsideHome(path), cancellationToken);
    }

    /// <summary>
    /// As <see cref="ExportDataAsync(PackageId, string, CancellationToken)"/>, to a stream, which is left open. Nothing is written
    /// to it until the export is whole, and then only asynchronously. A slow stream holds nothing up.
    /// </summary>
    /// <exception cref="PackageException">The node knows nothing of the package, or the disk failed.</exception>
    public Task ExportDataAsync(PackageId package, Stream destination, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(package);
        ArgumentNullException.ThrowIfNull(destination);
        return Transfers.ExportAsync(package, destination, cancellationToken);
    }

    /// <summary>
    /// Replaces all of a package's data with that in an export, or changes nothing. The file is checked first,
    /// and need not be trusted. Then the package's processes are restarted, while requests to them wait.
    /// </summary>
    /// <param name="package">The package that was exported. It need not be installed yet.</param>
    /// <param name="path">The file.</param>
    /// <param name="cancellationToken">Gives up, unless the package has been stopped already.</param>
    /// <exception cref="PackageException">The file is refused, its data passes the package's budget, or the disk failed.</exception>
    public Task ImportDataAsync(PackageId package, string path, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(package);
        return Transfers.ImportAsync(package, Path.GetFullPath(path), path, cancellationToken);
    }

    /// <summary>
    /// As <see cref="ImportDataAsync(PackageId, string, CancellationToken)"/>, from a stream, which is left open. It is first read
    /// to its end, asynchronously, unless it is far longer than the package's budget. A slow stream holds nothing up.
    /// </summary>
    /// <exception cref="PackageException">The archive is refused, or its data passes the package's budget.</exception>
    /// <exception cref="IOException">The stream could not be read or saved.</exception>
    public Task ImportDataAsync(PackageId package, Stream source, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(package);
        ArgumentNullException.ThrowIfNull(source);
        return Transfers.ImportAsync(package, source, cancellationToken);
    }

    /// <summary>
    /// Deletes a package's states, drives and databases, and clears their traces from the node's own database. An installed package starts
    /// again with no data, so uninstall it first to be rid of it. False if the node knows nothing of the package.
    /// </summary>
    /// <exception cref="PackageException">The package is built in, or the disk failed.</exception>
    public Task<bool> DeleteDataAsync(PackageId package, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(package);
        return Transfers.DeleteAsync(package, cancellationToken);
    }

    /// <summary>
    /// Writes the whole home to one file, as it was at one moment, with the node's keys. Processes keep running, and installs wait.
    /// </summary>
    /// <param name="path">A gzipped tar that only its owner may read. An older file is replaced once the new one is whole.</param>
    /// <param name="cancellationToken">Gives up.</param>
    /// <exception cref="ArgumentException">The file would be in the node's home.</exception>
    /// <exception cref="IOException">A file cannot be read or written.</exception>
    public Task BackUpAsync(string path, CancellationToken cancellationToken = default) =>
        Transfers.BackUpAsync(OutsideHome(path), cancellationToken);

    // There a later backup would take it in, a process might read it, and it could replace the node's own files.
    private string OutsideHome(string path)
    {
        var fromHome = Path.GetRelativePath(Home, path);
        return Path.IsPathRooted(fromHome) || fromHome.Split(Path.DirectorySeparatorChar)[0] == ".."
            ? Path.GetFullPath(path)
            : throw new ArgumentException($"{path} is in the node's home. Choose a place outside it.", nameof(path));
    }

    private void RecoverData()
    {
        Data.Recover();
        Services.Find<HttpServerService>()?.DataEndpoint = new DataEndpoint(Transfers).HandleAsync;
    }
}
