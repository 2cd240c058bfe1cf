namespace ProcessLib.Build.Compiling.Ir;

/// <summary>A run of instructions with one way in.</summary>
/// <param name="Start">The index of its first line.</param>
/// <param name="End">The index after its last.</param>
/// <param name="Next">The blocks that can follow it, by their indexes.</param>
internal sealed record Block(int Start, int End, List<int> Next)
{
    /// <summary>For each line, whether its block <see cref="IsRare"/>.</summary>
    public static bool[] RareLines(List<string> code)
    {
        var rare = new bool[code.Count];
        for (var (start, end) = (code.Count - 1, code.Count); start >= 0; start--)
        {
            if (!IrText.IsLabel(code[start]))
                continue;
            Array.Fill(rare, new Block(start, end, []).IsRare(code), start, end - start);
            end = start;
        }

        return rare;
    }

    /// <summary>The entry comes first.</summary>
    public static List<Block> Of(List<string> code)
    {
        var starts = Enumerable.Range(0, code.Count).Where(at => at == 0 || IrText.IsLabel(code[at])).ToList();
        var byLabel = starts.Index().ToDictionary(block => "%" + code[block.Item][..^1], block => block.Index);
        return [.. starts.Zip([.. starts.Skip(1), code.Count], (start, end) =>
            new Block(start, end, [.. IrText.Operands(code[end - 1]).Where(byLabel.ContainsKey).Select(label => byLabel[label])]))];
    }

    /// <summary>Whether it throws, or does only what a first call needs.</summary>
    public bool IsRare(List<string> code) => code[End - 1] == "unreachable"
        || (code.FindIndex(Start, End - Start, IrText.IsCall) is var call and >= 0 && Shortcuts.IsRare(IrText.Callee(code[call])!)
            && code.FindIndex(call + 1, End - call - 1, IrText.IsCall) < 0);
}
