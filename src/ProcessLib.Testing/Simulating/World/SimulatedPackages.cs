using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using ProcessLib.ReferenceHost;

namespace ProcessLib.Testing;

/// <summary>
/// The packages and compiled code that all the seeds of a test share. Unpacking and reading a component would take most of a seed's time,
/// so what is installed in its place is a short text that names it.
/// </summary>
internal sealed class SimulatedPackages : IDisposable
{
    private readonly Dictionary<string, Package> _byPath = [];
    private readonly Dictionary<(PackageId Id, string Hash, Dialect? Dialect), Package> _light = [];
    private readonly Dictionary<string, byte[]> _components = [];
    private readonly Dictionary<(WasmOptions Wasm, NodeLimits Limits), ComponentLoader> _loaders = [];
    private readonly Dictionary<(ComponentLoader Loader, byte[] File), ProcessProgram> _programs = [];

    /// <summary>The seed that is running.</summary>
    public World? World { get; set; }

    private static ReadOnlySpan<byte> Mark => "In a simulation, this stands for the component "u8;

    public Package Load(string path) =>
        _byPath.TryGetValue(path, out var package) ? package : _byPath[path] = Package.Load(path);

    /// <summary>Gives the package as it is installed.</summary>
    public Package Lighten(Package package)
    {
        var key = (package.Id, package.VersionHash, package.Dialect);
        if (_light.TryGetValue(key, out var light))
            return light;

        var copy = new MemoryStream();
        using (var source = new ZipArchive(new MemoryStream(package.ZipBytes)))
        using (var target = new ZipArchive(copy, ZipArchiveMode.Create))
        {
            foreach (var entry in source.Entries)
            {
                using var content = new MemoryStream();
                using (var input = entry.Open())
                    input.CopyTo(content);
                var added = target.CreateEntry(entry.FullName, CompressionLevel.NoCompression);
                (added.LastWriteTime, added.ExternalAttributes) = (entry.LastWriteTime, entry.ExternalAttributes);
                using var output = added.Open();
                output.Write(IsProgram(package, entry.FullName) ? StandInFor(content.ToArray()) : content.ToArray());
            }
        }

        return _light[key] = package.WithZip(copy.ToArray());
    }

    /// <summary>A node's <see cref="NodeOptions.ProgramLoader"/>. The test's own sees the real file.</summary>
    public ProcessProgram? Find(string path, ReadOnlyMemory<byte> file, NodeOptions options)
    {
        if (!file.Span.StartsWith(Mark) || !_components.TryGetValue(Encoding.UTF8.GetString(file.Span[Mark.Length..]), out var real))
            return options.ProgramLoader?.Invoke(path, file);
        if (options.ProgramLoader?.Invoke(path, real) is { } own)
            return own;

        if (!_loaders.TryGetValue((options.Wasm, options.Limits), out var loader))
        {
            _loaders[(options.Wasm, options.Limits)] = loader = new(options.Wasm with { IsMetered = false }, options.Limits)
            {
                TempFolder = process => Vfs()?.TempFolder(process.Package),
                TryClaimDisk = (process, bytes) => Vfs()?.TryClaim(process.Package, bytes) ?? true,
            };
        }

        return _programs.TryGetValue((loader, real), out var program) ? program : _programs[(loader, real)] = loader.Load(real, path);
    }

    public void Dispose()
    {
        foreach (var loader in _loaders.Values)
            loader.Dispose();
    }

    // A page's own .wasm is served, and must stay as it is.
    private static bool IsProgram(Package package, string name) =>
        name.EndsWith(".wasm", StringComparison.Ordinal) &&
        (!name.Contains('/') || package.Processes.Any(process => process.WasmPath.TrimStart('/') == name));

    private VfsService? Vfs() => World!.Nodes[ProcessInstance.OnThisThread!.Kernel.NodeName].Run.Vfs;

    private byte[] StandInFor(byte[] component)
    {
        var hash = Convert.ToHexStringLower(SHA256.HashData(component));
        _components.TryAdd(hash, component);
        return [.. Mark, .. Encoding.UTF8.GetBytes(hash)];
    }
}
