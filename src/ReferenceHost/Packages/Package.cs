using System.IO.Compression;
using System.Security.Cryptography;
using ProcessLib.Channels;

namespace ProcessLib.ReferenceHost;

/// <summary>A package whose files were read and checked, ready to install on this host or to send to another node.</summary>
public sealed class Package
{
    private const string NoIdAdvice = "Add it, or give the package's id (--package-id name:publisher).";

    private readonly Contents _contents;
    private string? _versionHash;

    private Package(PackageId id, PackageMetadata? metadata, Contents contents, byte[] zip) =>
        (Id, Metadata, _contents, ZipBytes, WitVersion) = (id, metadata, contents, zip, metadata is null ? 1 : metadata.WitVersion);

    /// <summary>The id that was given, or else that of its <c>metadata.json</c>.</summary>
    public PackageId Id { get; }

    /// <summary>Its <c>metadata.json</c>, if it has one.</summary>
    public PackageMetadata? Metadata { get; }

    /// <summary>The processes of its <c>manifest.json</c>, in order.</summary>
    public IReadOnlyList<ManifestEntry> Processes => _contents.Processes;

    /// <summary>The scripts of its <c>scripts.json</c>, by file name: <c>send.wasm</c>.</summary>
    public IReadOnlyDictionary<string, ScriptEntry> Scripts => _contents.Scripts;

    /// <summary>The contents of <c>pkg</c> as a zip. The same files give the same bytes.</summary>
    public ReadOnlyMemory<byte> Zip => ZipBytes;

    /// <summary>The SHA-256 of <see cref="Zip"/>, in lower-case hex.</summary>
    public string VersionHash => _versionHash ??= HashOf(ZipBytes);

    /// <summary>The dialect of all its components, or null, the default, if each has that of its import.</summary>
    public Dialect? Dialect { get; private init; }

    internal byte[] ZipBytes { get; }

    /// <summary>Whether it uses channels, whose broker it cannot start itself.</summary>
    internal bool NeedsBroker => Id != ChannelBroker.Id.Package && Processes
        .SelectMany(process => process.RequestCapabilities)
        .Concat(Scripts.Values.SelectMany(script => script.RequestCapabilities))
        .Any(request => request.Process == ChannelBroker.Id);

    internal uint? WitVersion { get; set; }

    /// <summary>Reads a package, and checks its files and that each process's component is there.</summary>
    /// <param name="path">The package's folder, its <c>pkg</c> folder, or a zip of the contents of <c>pkg</c>.</param>
    /// <param name="id">Its id, in place of that in <c>metadata.json</c>. A zip, or a folder without that file, needs one.</param>
    /// <exception cref="PackageException">Something is missing or wrong.</exception>
    public static Package Load(string path, PackageId? id = null) => LoadWith(path, id, standIns: []);

    /// <summary>
    /// Reads a package whose <paramref name="standIns"/> need not be built: a <see cref="NodeOptions.ProgramLoader"/> gives their programs.
    /// </summary>
    internal static Package LoadWith(string path, PackageId? id, IReadOnlyCollection<string> standIns)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        try
        {
            if (Directory.Exists(path))
                return FromFolder(path, id, standIns);
            return File.Exists(path)
                ? FromZip(File.ReadAllBytes(path), id, path)
                : throw new PackageException(path, "there is no such folder or file. Give a package's folder, or its zip.");
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new PackageException(path, $"it cannot be read: {e.Message}", e);
        }
    }

    /// <summary>Reads a package from a zip of the contents of <c>pkg</c>, which is copied.</summary>
    /// <exception cref="PackageException">Something is missing or wrong.</exception>
    public static Package FromZip(ReadOnlyMemory<byte> zip, PackageId id) =>
        FromZip(zip.ToArray(), id ?? throw new ArgumentNullException(nameof(id)), ZipNameOf(id));

    /// <summary>The body that asks <see cref="SystemProcesses.AppStore"/> to remove a package.</summary>
    internal static byte[] UninstallBody(PackageId id) => Json.Serialize<AppStoreRequest>(new AppStoreRequest.Uninstall(id));

    /// <summary>
    /// Gives this package with another <see cref="Dialect"/>. A node keeps the choice until the package is installed again.
    /// </summary>
    public Package WithDialect(Dialect? dialect) =>
        new(Id, Metadata, _contents, ZipBytes)
        {
            WitVersion = WitVersion,
            Dialect = dialect is { } chosen ? Dialects.Checked(chosen) : null,
        };

    /// <summary>This package with other files, whose manifest and scripts are the same.</summary>
    internal Package WithZip(byte[] zip) => new(Id, Metadata, _contents, zip) { WitVersion = WitVersion, Dialect = Dialect };

    /// <summary>The body that hands <see cref="SystemProcesses.AppStore"/> the package, with <see cref="Zip"/> as the blob.</summary>
    internal byte[] NewPackageBody() => Json.Serialize<AppStoreRequest>(new AppStoreRequest.NewPackage(Id, Mirror: true));

    /// <summary>The body that then asks it to install that. It always has metadata, or Hyperdrive would look on chain.</summary>
    internal byte[] InstallBody(InstallOptions? options = null) => Json.Serialize<AppStoreRequest>(new AppStoreRequest.Install(
        Id,
        VersionHash,
        OnchainMetadata.Of((Metadata ?? new(Id, "0.1.0")) with { Id = Id, WitVersion = WitVersion }),
        Dialect,
        (uint?)options?.TrialTime?.TotalMilliseconds,
        options?.DrainTime == InstallOptions.UsualDrainTime ? null : (uint?)options?.DrainTime.TotalMilliseconds));

    internal static string HashOf(ReadOnlySpan<byte> zip) => Convert.ToHexStringLower(SHA256.HashData(zip));

    /// <summary>The name under which a node keeps the zip in the <c>pkg</c> drive (INS-2).</summary>
    internal static string ZipNameOf(PackageId id) => $"{id}.zip";

    /// <summary>What to call one of its files in a problem.</summary>
    internal string NameOf(string path) => _contents.NameOf(path.TrimStart('/'));

    internal PackageProblem ProblemWithName(int process, string message) =>
        new(NameOf(ManifestFile.Name), _contents.Lines[process], $"[{process}].process_name", message);

    private static Package FromFolder(string path, PackageId? id, IReadOnlyCollection<string> standIns)
    {
        var full = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        var isPkg =
            !Directory.Exists(Path.Join(path, "pkg"))
            && (Path.GetFileName(full) == "pkg" || File.Exists(Path.Join(path, ManifestFile.Name)));
        var (root, pkg) = (new PackageFolder(path), new PackageFolder(isPkg ? path : Path.Join(path, "pkg")) { StandIns = standIns });
        if (isPkg && Path.GetFileName(full) == "pkg" && !root.Exists(PackageMetadata.FileName))
            root = new PackageFolder(Path.GetDirectoryName(full)!);
        if (!root.Exists(PackageMetadata.FileName) && !pkg.Exists(ManifestFile.Name))
            throw new PackageException(
                path,
                "this is not a package: it has no metadata.json and no pkg/manifest.json. " +
                "Give a package's folder, or make one with pkit new."
            );

        var problems = CheckId(id, path);
        var metadata = PackageMetadata.Read(root.Parse(PackageMetadata.FileName, problems, id is null ? NoIdAdvice : null));
        var contents = Contents.Read(pkg, problems, "It lists the processes to start; for none, write [].");
        PackageException.ThrowIfAny(problems);

        // A folder that was copied from a node holds the zip of its last install, which must not grow with each new one.
        id ??= metadata!.Id;
        var replaced = new Dictionary<string, byte[]?>(contents.Rewritten)
        {
            [ZipNameOf(id)] = null,
            [ZipNameOf(id).Replace(':', '_')] = null,
        };
        return new Package(id, metadata, contents, pkg.Zip(replaced));
    }

    private static Package FromZip(byte[] bytes, PackageId? id, string name)
    {
        try
        {
            using var zip = new ZipArchive(new MemoryStream(bytes), ZipArchiveMode.Read);
            var problems = CheckId(id, name);
            if (id is null)
                problems.Add(
                    new(name, null, null, "a zip does not say which package it is. Give the package's id (--package-id name:publisher)."));
            if (SafeZip.DescribeRepeat(zip) is { } repeat)
                problems.Add(new(name, null, null, $"it cannot be unpacked. {repeat} Make the zip again, with each file once."));
            var contents = Contents.Read(new PackageZip(zip, name), problems, "Zip the contents of pkg, not the folder itself.");
            PackageException.ThrowIfAny(problems);
            return new Package(id!, null, contents, bytes);
        }
        catch (InvalidDataException e)
        {
            throw new PackageException(
                name,
                $"it is not a zip, or is damaged: {e.Message} Give a package's folder, or make the zip again.",
                e);
        }
    }

    private static List<PackageProblem> CheckId(PackageId? id, string source) =>
        id is not null && PackageNames.ProblemWith(id) is { } problem ? [new(source, null, null, problem)] : [];

    /// <summary>What <c>pkg</c> says. <c>Rewritten</c> has the strict form of each file that Hyperdrive could not read as it is.</summary>
    private sealed record Contents(
        List<ManifestEntry> Processes,
        List<int> Lines,
        Dictionary<string, ScriptEntry> Scripts,
        Dictionary<string, byte[]?> Rewritten,
        Func<string, string> NameOf)
    {
        public static Contents Read(PackageFiles files, List<PackageProblem> problems, string adviceIfNoManifest)
        {
            var manifest = files.Parse(ManifestFile.Name, problems, adviceIfNoManifest);
            var named = manifest is null ? [] : ManifestFile.Read(manifest, files.Exists);
            var listing = files.Parse(ScriptsFile.Name, problems);
            var contents = new Contents(
                [.. named.Select(item => item.Entry)],
                [.. named.Select(item => item.Line)],
                ScriptsFile.Read(listing),
                [],
                files.NameOf);
            if (manifest is { File.IsStrict: false } && problems.Count == 0)
                contents.Rewritten[ManifestFile.Name] = JsonFile.Indent(Json.Serialize(contents.Processes));
            if (listing is { File.IsStrict: false } && problems.Count == 0)
                contents.Rewritten[ScriptsFile.Name] = ScriptsFile.Write(contents.Scripts);
            return contents;
        }
    }
}
