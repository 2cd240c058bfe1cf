using ProcessLib.Build.Trimming;

namespace ProcessLib.Build;

/// <summary>A file in a component's memory.</summary>
internal sealed record BundledFile(string Name, byte[] Bytes);

/// <summary>All that makes one program's snapshot differ from another's.</summary>
internal sealed record Contents(
    string Program,
    FeatureSwitches Switches,
    IReadOnlyList<BundledFile> Assemblies,
    IReadOnlyList<BundledFile> LineTables,
    IReadOnlyList<(string Culture, BundledFile File)> Satellites)
{
    public static Contents Gather(BuildRequest request, Libraries libraries, FeatureSwitches switches, string trimmed)
    {
        var kept = Directory.GetFiles(trimmed, "*.dll").Order(StringComparer.Ordinal).ToList();
        var names = kept.Select(Path.GetFileNameWithoutExtension).ToHashSet(StringComparer.OrdinalIgnoreCase);
        var lineTables =
            from path in kept
            where switches.HasLineNumbers && libraries.IsBuiltHere(Path.GetFileNameWithoutExtension(path))
            let table = LineTable.Of(path)
            where table is not null
            select new BundledFile(Path.ChangeExtension(Path.GetFileName(path), "pdb"), table);
        var satellites =
            from path in request.Satellites
            where names.Contains(Path.GetFileName(path)[..^".resources.dll".Length])
            let culture = Path.GetFileName(Path.GetDirectoryName(path))
            select (culture, file: Read(path));
        return new Contents(
            request.ProgramName,
            switches,
            kept.ConvertAll(Read),
            [.. lineTables],
            [.. satellites.DistinctBy(Title).OrderBy(Title, StringComparer.Ordinal)]);
    }

    public string Fingerprint() => ContentHash.Of([
        Program,
        .. Switches.All.Select(option => $"{option.Name}={option.Value}"),
        .. Satellites.Select(Title),
        .. Assemblies.Concat(LineTables).Concat(Satellites.Select(satellite => satellite.File)).Select(file => ContentHash.Of(file.Bytes)),
    ]);

    private static string Title((string Culture, BundledFile File) satellite) => $"{satellite.Culture}/{satellite.File.Name}";

    private static BundledFile Read(string path) => new(Path.GetFileName(path), TrimmedAssembly.Normalize(File.ReadAllBytes(path)));
}
