using System.Text.Json;

namespace ProcessLib.ReferenceHost;

/// <summary>A package's <c>metadata.json</c>.</summary>
/// <param name="Id">Its <c>package_name</c> and <c>publisher</c>.</param>
/// <param name="CurrentVersion">Its <c>current_version</c>, raised to the highest version in <see cref="CodeHashes"/>.</param>
public sealed record PackageMetadata(PackageId Id, string CurrentVersion)
{
    internal const string FileName = "metadata.json";

    /// <summary>The name that people see.</summary>
    public string? Name { get; init; }

    /// <summary>What the package does.</summary>
    public string? Description { get; init; }

    /// <summary>The URL of its icon.</summary>
    public string? Image { get; init; }

    /// <summary>The URL of its site.</summary>
    public string? ExternalUrl { get; init; }

    /// <summary>The URL of an animation of it.</summary>
    public string? AnimationUrl { get; init; }

    /// <summary>The nodes that serve it.</summary>
    public IReadOnlyList<string> Mirrors { get; init; } = [];

    /// <summary>The version hash of each version.</summary>
    public IReadOnlyDictionary<string, string> CodeHashes { get; init; } = new Dictionary<string, string>();

    /// <summary>Its licence.</summary>
    public string? License { get; init; }

    /// <summary>The URLs of its screenshots.</summary>
    public IReadOnlyList<string> Screenshots { get; init; } = [];

    /// <summary>The version of the WIT that it was built for.</summary>
    public uint? WitVersion { get; init; }

    /// <summary>The packages whose APIs it uses.</summary>
    public IReadOnlyList<PackageId> Dependencies { get; init; } = [];

    /// <summary>Paths that go in its <c>api.zip</c>, besides <c>api</c>.</summary>
    public IReadOnlyList<string> ApiIncludes { get; init; } = [];

    /// <summary>Reads the <c>metadata.json</c> of a package's folder, which need not be built.</summary>
    /// <exception cref="PackageException">It is missing or wrong.</exception>
    public static PackageMetadata Load(string folder)
    {
        ArgumentException.ThrowIfNullOrEmpty(folder);
        var files = new PackageFolder(folder);
        var problems = new List<PackageProblem>();
        var metadata = Read(files.Parse(FileName, problems, "Give the folder of a package, or make one with pkit new."));
        PackageException.ThrowIfAny(problems);
        return metadata!;
    }

    internal static PackageMetadata? Read(JsonField? root)
    {
        if (root?.IsObject("an object, in { and }") != true)
            return null;

        // Some guides put the three required fields at the top.
        var properties = root.Optional("properties") ?? root;
        if (!properties.IsObject("an object with \"package_name\", \"publisher\" and \"current_version\""))
            return null;
        var name = PackageNames.ReadName(properties.Required("package_name", "\"my-app\""));
        var publisher = PackageNames.ReadPublisher(properties.Required("publisher", "\"template.os\""));
        if (name is not null && publisher is not null && PackageNames.ProblemWith(new PackageId(name, publisher)) is { } problem)
            properties.Optional("package_name")!.Report(problem);
        var hashes = ReadHashes(properties.Optional("code_hashes"));
        var version = ReadVersion(properties.Required("current_version", "\"0.1.0\""), hashes.Keys);

        // With a name missing there is a problem already, and the rest is read only to find more.
        return new PackageMetadata(new PackageId(name ?? "unnamed", publisher ?? "unnamed"), version)
        {
            Name = root.Optional("name")?.AsString(),
            Description = root.Optional("description")?.AsString(),
            Image = root.Optional("image")?.AsString(),
            ExternalUrl = root.Optional("external_url")?.AsString(),
            AnimationUrl = root.Optional("animation_url")?.AsString(),
            Mirrors = properties.Optional("mirrors")?.AsStrings() ?? [],
            CodeHashes = hashes,
            License = properties.Optional("license")?.AsString(),
            Screenshots = properties.Optional("screenshots")?.AsStrings() ?? [],
            WitVersion = properties.Optional("wit_version")?.AsNumber(),
            Dependencies = properties.Optional("dependencies")?.AsList("a list of package ids, such as []", ReadDependency) ?? [],
            ApiIncludes = properties.Optional("api_includes")?.AsStrings() ?? [],
        };
    }

    private static PackageId? ReadDependency(JsonField item)
    {
        if (item.Value.ValueKind == JsonValueKind.String && PackageId.TryParse(item.Value.GetString(), out var id) && PackageNames.IsId(id))
            return id;
        item.Expected("a package id with two parts, such as \"chat:template.os\"");
        return null;
    }

    private static Dictionary<string, string> ReadHashes(JsonField? field) =>
        field?.IsObject("an object, such as {\"0.1.0\": \"\"}") == true
        ? field.Fields().ToDictionary(pair => pair.Name, pair => pair.Field.AsString() ?? "")
        : [];

    /// <summary>PKG-6.</summary>
    private static string ReadVersion(JsonField? field, IEnumerable<string> hashed)
    {
        if (field?.AsString("a version in quotes, such as \"0.1.0\"") is not { } current)
            return "";
        if (Rank(current) is not { } rank || hashed.Where(version => Rank(version) is not null).MaxBy(Rank) is not { } highest)
            return current;
        var order = rank.CompareTo(Rank(highest)!.Value);
        if (order > 0)
            field.Report($"{current} is above every version in code_hashes. Add \"{current}\": \"\" there.");
        return order < 0 ? highest : current;
    }

    // A release outranks its pre-releases, which are not ranked among themselves.
    private static (Version Number, bool IsRelease)? Rank(string version)
    {
        var parts = version.Split('+')[0].Split('-', 2);
        return Version.TryParse(parts[0], out var number) ? (number, parts.Length == 1) : null;
    }
}
