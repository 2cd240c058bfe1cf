namespace ProcessLib.ReferenceHost;

// The overloads of InstallAsync differ in a parameter that is not optional.
#pragma warning disable RS0026

public sealed partial class Node
{
    private readonly SemaphoreSlim _changes = new(1);

    internal Installer Installer { get; }

    /// <summary>
    /// Reads a package as <see cref="Package.Load"/> does, and installs it as <see cref="InstallAsync(Package, CancellationToken)"/> does.
    /// </summary>
    /// <param name="path">The package's folder, its <c>pkg</c> folder, or a zip of the contents of <c>pkg</c>.</param>
    /// <param name="id">Its id, in place of that in <c>metadata.json</c>. A zip, or a folder without that file, needs one.</param>
    /// <param name="cancellationToken">Gives up, unless the old version has been stopped already.</param>
    /// <exception cref="PackageException">The package is wrong, or this node cannot take it.</exception>
    public Task<Package> InstallAsync(string path, PackageId? id = null, CancellationToken cancellationToken = default) =>
        LoadAndInstallAsync(path, id, new InstallOptions(), cancellationToken);

    /// <summary>
    /// Installs a package and starts its processes. An earlier version is replaced, and its state and other drives are kept.
    /// If the package is refused, that version keeps running.
    /// </summary>
    /// <param name="package">The package.</param>
    /// <param name="cancellationToken">Gives up, unless the old version has been stopped already.</param>
    /// <exception cref="PackageException">A component cannot run here, the id is reserved, or the disk failed.</exception>
    public Task InstallAsync(Package package, CancellationToken cancellationToken = default) =>
        InstallAsync(package, new InstallOptions(), cancellationToken);

    /// <summary>As <see cref="InstallAsync(Package, CancellationToken)"/>, with options.</summary>
    /// <exception cref="PackageException">The package is refused, or the disk failed.</exception>
    /// <exception cref="ArgumentException">An option is out of range.</exception>
    public Task InstallAsync(Package package, InstallOptions options, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(package);
        ArgumentNullException.ThrowIfNull(options);
        options.Budget?.Checked(nameof(options));
        return InTurnAsync(
            () =>
            {
                Installer.Install(package, options, cancellationToken);
                return true;
            },
            cancellationToken);
    }

    /// <summary>
    /// Stops a package's processes and deletes its <c>pkg</c> drive. Its state and other drives stay. False if it is not installed.
    /// </summary>
    /// <exception cref="PackageException">The disk failed.</exception>
    public Task<bool> UninstallAsync(PackageId id, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(id);
        return InTurnAsync(() => Installer.Uninstall(id), cancellationToken);
    }

    /// <summary>Lists the installed packages, in order of id. The built-in ones are not among them.</summary>
    public IReadOnlyList<PackageId> GetPackages() => Installer.List();

    internal async Task<Package> LoadAndInstallAsync(string path, PackageId? id, InstallOptions options, CancellationToken cancellationToken)
    {
        var package = await InTurnAsync(() => Package.Load(path, id), cancellationToken).ConfigureAwait(false);
        await InstallAsync(package, options, cancellationToken).ConfigureAwait(false);
        return package;
    }

    /// <summary>This work blocks for seconds. On the pool, a few at once would hold up every timer and service of the program.</summary>
    private async Task<T> InTurnAsync<T>(Func<T> work, CancellationToken cancellationToken)
    {
        const TaskCreationOptions OwnThread = TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously;
        await _changes.WaitAsync(cancellationToken).ConfigureAwait(false);
        try
        {
            return await Task.Factory.StartNew(work, cancellationToken, OwnThread, TaskScheduler.Default).ConfigureAwait(false);
        }
        finally
        {
            _changes.Release();
        }
    }
}

public sealed partial record NodeOptions
{
    /// <summary>The ids of the packages that a node comes with, such as <c>terminal:sys</c> and <c>app-store:sys</c>.</summary>
    public static IReadOnlyList<string> BuiltInPackages => [.. ReferenceHost.BuiltInPackages.All.Select(package => package.Id.ToString())];

    /// <summary>
    /// Those of <see cref="BuiltInPackages"/> to switch off, so that a package of the same id can be installed. Defaults to none.
    /// </summary>
    public IReadOnlyList<string> DisabledPackages { get; init; } = [];
}
