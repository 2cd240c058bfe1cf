namespace ProcessLib.Build.Compiling.Ir;

/// <summary>Where a function uses each value, and where it can collect garbage. It is good while the lines keep their places.</summary>
internal sealed class Uses
{
    private readonly List<string> _code;
    private readonly HashSet<string> _references;
    private readonly Block[] _blockOf;
    private readonly Dictionary<int, List<Block>> _before;
    private readonly Dictionary<string, List<int>> _lines = [];
    private readonly bool[] _collects;

    /// <param name="code">The function.</param>
    /// <param name="references">The values that are pinned in their own right.</param>
    /// <param name="collects">Whether an instruction can collect.</param>
    public Uses(List<string> code, HashSet<string> references, Func<string, bool> collects)
    {
        (_code, _references, Blocks) = (code, references, Block.Of(code));
        (_blockOf, _collects) = (new Block[code.Count], [.. code.Select(collects)]);
        _before = Blocks.ToDictionary(block => block.Start, _ => new List<Block>());
        foreach (var block in Blocks)
        {
            block.Next.ForEach(next => Before(Blocks[next]).Add(block));
            Array.Fill(_blockOf, block, block.Start, block.End - block.Start);
        }

        foreach (var (at, line) in code.Index())
        {
            foreach (var operand in IrText.Operands(line))
                (_lines.TryGetValue(operand, out var lines) ? lines : _lines[operand] = []).Add(at);
        }

        AnyReturningCollects = Enumerable.Range(0, code.Count).Any(at => _collects[at] && code[BlockOf(at).End - 1] != "unreachable");
    }

    public List<Block> Blocks { get; }

    public bool AnyReturningCollects { get; }

    public bool Collects(int line) => _collects[line];

    public Block BlockOf(int line) => _blockOf[line];

    public List<Block> Before(Block block) => _before[block.Start];

    public List<int> Of(string value) => _lines.GetValueOrDefault(value) ?? [];

    public bool IsInLoop(int line)
    {
        var (block, seen) = (BlockOf(line), new HashSet<int>());
        for (var waiting = new Stack<Block>([block]); waiting.TryPop(out var next) && !seen.Contains(block.Start);)
        {
            foreach (var earlier in Before(next).Where(earlier => seen.Add(earlier.Start)))
                waiting.Push(earlier);
        }

        return seen.Contains(block.Start);
    }

    /// <summary>The value, and all that is computed from it and may point into the same object.</summary>
    public HashSet<string> WithDerived(string value)
    {
        HashSet<string> derived = [value];
        for (var waiting = new Stack<string>([value]); waiting.TryPop(out var next);)
        {
            foreach (var line in Of(next).Select(at => _code[at]))
            {
                if (line[0] != '%' || IrText.Is(line, "load ") || IrText.Is(line, "icmp ") || IrText.IsCall(line))
                    continue;
                var result = IrText.Defined(line).ToString();
                if (!_references.Contains(result) && derived.Add(result))
                    waiting.Push(result);
            }
        }

        return derived;
    }
}
