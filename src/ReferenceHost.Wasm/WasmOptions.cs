using ProcessLib.ReferenceHost.Wasm;

namespace ProcessLib.ReferenceHost;

/// <summary>How a node links a component to itself.</summary>
public enum WasmLinking
{
    /// <summary>The direct path where it fits the component, else the general one.</summary>
    Automatic,

    /// <summary>Only the direct path, which copies spans of guest memory. It fits C# components, and Rust ones from <c>kit</c>.</summary>
    Direct,

    /// <summary>Only Wasmtime's component linker, which runs any component but is much slower for large messages.</summary>
    General,
}

/// <summary>How a node compiles and runs components.</summary>
public sealed record WasmOptions
{
    /// <summary>
    /// Where compiled code is kept between runs, or null to keep none. The node executes what it finds there, so it ignores a folder
    /// that other users can write. Defaults to <c>processlib/wasm</c> in the user's cache folder.
    /// </summary>
    public string? CacheDirectory { get; init; } = PrivateFolder.InUserCache("wasm");

    /// <summary>The size of that folder. Past it, the entries used longest ago are deleted. Defaults to 2 GiB.</summary>
    public long MaxCacheBytes { get; init; } = 2L << 30;

    /// <summary>How components are linked. Defaults to <see cref="WasmLinking.Automatic"/>.</summary>
    public WasmLinking Linking { get; init; }

    /// <summary>
    /// Whether the processor catches a guest's bad pointer, by a signal. With false the guest's code checks each one, which is slower,
    /// and Wasmtime installs no handler. Defaults to true, but on Windows to false in a program that has shadow stacks.
    /// </summary>
    public bool TrapWithSignals { get; init; } = !ShadowStacks.AreOn;

    /// <summary>False lets components use CPU and memory unseen, to measure what metering costs.</summary>
    internal bool IsMetered { get; init; } = true;
}
