using ProcessLib.Eth;

namespace ProcessLib.ReferenceHost;

/// <summary>Which chain a node takes its names and apps from. It reaches that through <see cref="NodeOptions.Eth"/>.</summary>
public sealed record ChainOptions
{
    /// <summary>The chain that has the name registry. Defaults to Base; that of <c>pkit chain</c> is 31337.</summary>
    public ulong ChainId { get; init; } = Hypermap.ChainId;

    /// <summary>
    /// Whether the node has the app store, which lists, downloads, serves and updates published packages. Defaults to false.
    /// </summary>
    public bool HasStore { get; init; }

    /// <summary>
    /// Where the store may fetch from by HTTP. Anyone can list a URL, so it defaults to <see cref="AddressKinds.Public"/>.
    /// </summary>
    public AddressKinds StoreAllow { get; init; } = AddressKinds.Public;

    internal ulong FirstBlock => ChainId == Hypermap.ChainId ? Hypermap.FirstBlock : 0;
}
