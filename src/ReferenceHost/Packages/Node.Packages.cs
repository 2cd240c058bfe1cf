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
    /// Installs a package and starts its processes. An earlier version finishes its handlers and is replaced, while requests wait.
    /// Its state and other drives are kept. If the package is refused, that version keeps running.
    /// </summary>
    /// <param name="package">The package.</param>
    /// <param name="cancellationToken">Gives up, unless the old version has been stopped already.</param>
    /// <exception cref="PackageException">A component cannot run here, the id is reserved, or the disk failed.</exception>
    public Task InstallAsync(Package package, CancellationToken cancellationToken = default) =>
        InstallAsync(package, new InstallOptions(), cancellationToken);

    /// <summary>As <see cref="InstallAsync(Package, CancellationToken)"/>, with options. Cancelling a trial rolls it back.</summary>
    /// <exception cref="PackageException">The package is refused, or crashed on trial, or the disk failed.</exception>
    /// <exception cref="ArgumentException">An option is out of range.</exception>
    public Task InstallAsync(Package package, InstallOptions options, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(package);
        Check(options);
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

    /// <summary>
    /// Lets a package's handlers finish, and stops its processes. It keeps its data and capabilities, and stays stopped over reboots and
    /// installs until <see cref="StartPackageAsync"/>. False if it is not installed.
    /// </summary>
    /// <exception cref="PackageException">The disk failed.</exception>
    public Task<bool> StopPackageAsync(PackageId id, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(id);
        return InTurnAsync(() => Installer.Stop(id, cancellationToken), cancellationToken);
    }

    /// <summary>
    /// Starts a package that was stopped: its manifest's processes, and the children that restart. One that is not stopped is left as
    /// it is. False if it is not installed.
    /// </summary>
    /// <exception cref="PackageException">A component cannot be loaded, or the disk failed. It is still stopped.</exception>
    public Task<bool> StartPackageAsync(PackageId id, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(id);
        return InTurnAsync(() => Installer.Start(id, restarts: false, cancellationToken), cancellationToken);
    }

    /// <summary>Stops a package and starts it again, while requests to it wait. False if it is not installed.</summary>
    /// <exception cref="PackageException">A component cannot be loaded, or the disk failed.</exception>
    public Task<bool> RestartPackageAsync(PackageId id, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(id);
        return InTurnAsync(() => Installer.Start(id, restarts: true, cancellationToken), cancellationToken);
    }

    /// <summary>Lists the installed packages, in order of id. The built-in ones are not among them.</summary>
    public IReadOnlyList<PackageId> GetPackages() => Installer.List();

    internal Task<Package> LoadAndInstallAsync(string path, PackageId? id, InstallOptions options, CancellationToken cancellationToken)
    {
        Check(options);
        return InTurnAsync(
            () =>
            {
                var package = Package.Load(path, id);
                Installer.Install(package, options, cancellationToken);
                return package;
            },
            cancellationToken);
    }

    private static void Check(InstallOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        options.Budget?.Checked(nameof(options));
        if (options.FindProblemWithTimes() is { } problem)
            throw new ArgumentException(problem, nameof(options));
    }

    private async Task<T> InTurnAsync<T>(Func<T> work, CancellationToken cancellationToken)
    {
        await Kernel.Scheduler.WaitAsync(_changes.WaitAsync(cancellationToken), CancellationToken.None).ConfigureAwait(false);
        try
        {
            // On a thread of the node's scheduler, so that a test's node is not idle before a trial's timer is set.
            return await Kernel.Scheduler.RunAsync("installer", work).ConfigureAwait(false);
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

    /// <summary>
    /// Gives processes to build into the node, which are there before any package's process runs. One with the id of a built-in process
    /// replaces it. <see cref="DisabledPackages"/> can name their packages too. Defaults to none.
    /// </summary>
    /// <remarks>It is called as the node boots. Keep the node for the programs to use, but do not use it yet.</remarks>
    public Func<Node, IEnumerable<ProcessDefinition>>? Processes { get; init; }
}
