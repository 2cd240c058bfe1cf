namespace ProcessLib.Build.Wasm;

/// <summary>
/// Tells a host which way a branch mostly goes, so that it moves the rare code aside and keeps registers for the rest. A host that does
/// not know the section skips it.
/// </summary>
internal static class BranchHints
{
    public const string Section = "metadata.code.branch_hint";

    /// <summary>For each instruction that is a branch with one rare way, whether it is mostly taken.</summary>
    public static bool?[] Of(WasmModule module, List<Instruction> code)
    {
        // Whether the code from each instruction up to the next choice is rare.
        var (isRare, hints) = (new bool[code.Count + 1], new bool?[code.Count]);
        for (var at = code.Count - 1; at >= 0; at--)
        {
            var instruction = code[at];
            isRare[at] = instruction.Code switch
            {
                Op.Unreachable => true,
                Op.Call when module.Functions[instruction.Operand].IsRare => true,
                Op.Branch => code[at + 1].Code == Op.Unreachable,
                Op.BranchIf or Op.BranchTable or Op.If or Op.Else or Op.Loop or Op.Return or Op.End => false,
                _ => isRare[at + 1],
            };
        }

        var (ends, targets) = (Instruction.Ends(code), new List<int>());
        for (var at = 0; at < code.Count; at++)
        {
            if (code[at].OpensBlock)
                targets.Add(at);
            else if (code[at].Code == Op.End && targets.Count > 0)
                targets.RemoveAt(targets.Count - 1);
            if (code[at].Code == Op.If && isRare[at + 1])
                hints[at] = false;
            if (code[at].Code != Op.BranchIf || code[at].Operand >= targets.Count)
                continue;
            var block = targets[^(code[at].Operand + 1)];
            var leadsToRare = (code[block].Code != Op.Loop && isRare[ends[block] + 1])
                || code[at - 1] is { Code: Op.GlobalGet, Operand: var global } && global == module.RareFlag;
            if (leadsToRare || isRare[at + 1])
                hints[at] = !leadsToRare;
        }

        return hints;
    }
}
