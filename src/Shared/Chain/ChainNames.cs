using ProcessLib.Eth;

namespace ProcessLib.ReferenceHost;

/// <summary>Names and labels of Hypermap that both the node and pkit use.</summary>
internal static class ChainNames
{
    /// <summary>The most that a store takes of a published <c>metadata.json</c>.</summary>
    public const int MostMetadataBytes = 64 << 10;

    /// <summary>The notes that list a package, in the order in which they are written (PUB-1, PUB-4).</summary>
    public static string[] ListingLabels { get; } = ["~metadata-hash", "~metadata-uri"];

    /// <summary>The routers that Hyperware runs on Base (REG-2).</summary>
    public static IEnumerable<string> DefaultRouters => Enumerable.Range(1, 12).Select(number => $"default-router-{number}.hypr");

    /// <summary>Whether the chain could have an entry of that name, with an owner.</summary>
    public static bool IsName(string name) =>
        name.Length <= byte.MaxValue && name.Split('.').All(label => Hypermap.KindOf(label) == HypermapKind.Name);

    public static string EntryOf(PackageId package) => $"{package.Name}.{package.Publisher}";

    public static bool CanList(PackageId package) => package.IsValid && IsName(EntryOf(package));
}
