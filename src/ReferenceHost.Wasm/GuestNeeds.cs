namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>What a component asks of its host, checked before anything is compiled.</summary>
/// <param name="Generation">The version of <c>standard</c> that it imports.</param>
/// <param name="Memories">The memories among which its limit is divided.</param>
/// <param name="LeastMemoryBytes">The least limit under which it can start.</param>
internal sealed record GuestNeeds(WitGeneration Generation, int Memories, long LeastMemoryBytes)
{
    public const string Offer = "A process can import hyperware:process/standard@1.0.0 (or a Kinode version of it) and WASI 0.2 without " +
        "wasi:http. Rebuild it for the world process-v1, and reach all else by messages.";

    public const string NoInit = $"it exports no function `init`, so it is a library or an API file. {InitFix}";

    // Each takes over 4 GiB of the host's addresses, however small it is.
    private const int MostMemories = 32;

    private const string InitFix = "A process exports `init: func(our: string)`: build it for the world process-v1.";

    private static readonly string[] WasiPackages =
        ["wasi:cli/", "wasi:clocks/", "wasi:filesystem/", "wasi:io/", "wasi:random/", "wasi:sockets/"];

    /// <summary>The size of its file, in whole MiB, which the host keeps while it runs.</summary>
    public long CodeBytes { get; init; }

    /// <exception cref="UnfitException">This host cannot meet them.</exception>
    public static GuestNeeds Of(ComponentFile file, NodeLimits limits)
    {
        WitGeneration? generation = null;
        List<string> missing = [];
        foreach (var (name, type) in file.Imports)
        {
            if (Standard.GenerationOf(name) is { } imported)
            {
                CheckFunctions(imported, type);
                if (type.Functions is not { Count: 0 })
                {
                    generation = generation is null
                        ? imported
                        : throw new UnfitException(
                            $"it imports both {generation.Value.ImportName()} and {name}. Rebuild it with one of them.");
                }
            }
            else if (!IsWasi(name) && (type.Functions is { Count: > 0 } || type.IsFunction))
            {
                // An import of types alone, as an app's own API is, needs nothing from the host.
                missing.Add(name);
            }
        }

        if (missing.Count > 0)
            throw new UnfitException($"it imports {string.Join(", ", missing.Take(10))}, which this host lacks. {Offer}");
        CheckInit(file);

        var memories = Math.Max(1, file.MemorySizes.Count);
        if (memories > MostMemories)
            throw new UnfitException($"it has {memories} memories, and the most is {MostMemories}. Build it with fewer.");
        if (file.MemorySizes.DefaultIfEmpty().Max() is var largest && largest > limits.MaxMemoryBytes / memories)
        {
            throw new UnfitException(
                $"it starts with a memory of {largest >> 10} KiB, over the memory limit of {limits.MaxMemoryBytes / memories >> 10} KiB. " +
                "Raise NodeLimits.MaxMemoryBytes.");
        }

        return new GuestNeeds(generation ?? WitGeneration.Hyperware1, memories, largest * memories);
    }

    private static bool IsWasi(string name) =>
        name.Contains("@0.2.", StringComparison.Ordinal) && WasiPackages.Any(package => name.StartsWith(package, StringComparison.Ordinal));

    // Wasmtime does not check the types of functions that are linked through its C API.
    private static void CheckFunctions(WitGeneration generation, WitType imported)
    {
        var offered = generation.Functions();
        foreach (var (name, type) in imported.Functions ?? [])
        {
            if (!offered.TryGetValue(name, out var expected))
                throw new UnfitException(
                    $"it imports `{name}`, which {generation.ImportName()} does not have. Rebuild it with that version's WIT file.");
            if (type.Text is { } actual && actual != expected)
            {
                throw new UnfitException(
                    $"it imports `{name}` of {generation.ImportName()} with the wrong signature: {actual} in place of {expected}. " +
                    "Rebuild it with that version's WIT file.");
            }
        }
    }

    private static void CheckInit(ComponentFile file)
    {
        if (!file.ExportsInit)
            throw new UnfitException(NoInit);
        if (file.Init?.Type.Text is { } type and not "func(string)")
            throw new UnfitException($"its `init` has the wrong signature, {type}. {InitFix}");
    }
}
