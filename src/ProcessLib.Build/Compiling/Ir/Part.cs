using System.Text;

namespace ProcessLib.Build.Compiling.Ir;

/// <summary>
/// Some of a module's functions, which LLVM compiles as one file. Parts are compiled side by side, and after a change most are as they
/// were.
/// </summary>
internal sealed record Part(string Name, List<IrFunction> Functions)
{
    // Of text, which LLVM compiles in about a second.
    private const int UsualBytes = 1 << 20;

    // Neighbours by name change together, and so share a part.
    private const int GroupLength = 64;

    public static IEnumerable<Part> Of(IrModule module)
    {
        var functions = module.Functions.Values.Where(function => !IsReplaced(function) && !function.IsDropped).ToList();
        var count =
            System.Numerics.BitOperations.RoundUpToPowerOf2((uint)(functions.Sum(function => (long)function.Size) / UsualBytes) + 1);
        return functions.GroupBy(function => Hash(function.Name) % count)
            .OrderBy(group => group.Key)
            .Select(group => new Part($"{module.Tag}.{group.Key}", [.. group.OrderBy(function => function.Name, StringComparer.Ordinal)]));
    }

    /// <summary>Whether it is the one that fills a slot, which <see cref="Tables"/> writes anew.</summary>
    public static bool IsReplaced(IrFunction function) =>
        !function.IsMethod && function.Name.EndsWith("_init_aotconst", StringComparison.Ordinal);

    // FNV-1a, since a string's own hash differs from run to run.
    private static uint Hash(string name) =>
        Encoding.UTF8.GetBytes(name[..Math.Min(name.Length, GroupLength)])
            .Aggregate(2166136261, (hash, next) => (hash ^ next) * 16777619) >> 8;
}
