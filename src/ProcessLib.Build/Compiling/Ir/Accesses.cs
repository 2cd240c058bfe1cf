namespace ProcessLib.Build.Compiling.Ir;

/// <summary>Tells LLVM what Mono leaves unsaid about loads and stores.</summary>
internal static class Accesses
{
    /// <summary>A field's address does not wrap around, so its offset can be a part of the instruction that reads it.</summary>
    public static void FoldOffsets(List<string> code)
    {
        var values = new Values(code);
        foreach (var address in code.Select(Values.Accessed).OfType<string>().ToList())
        {
            for (var value = address; values.Step(value) is var (from, offset); value = from)
            {
                var at = values.LineOf(value);
                if (offset is <= 0 or >= 1 << 16 || code[at].Contains(" nuw ") || code[at].Contains(" inbounds "))
                    continue;
                code[at] = code[at].Replace("= add ", "= add nuw ").Replace("= getelementptr ", "= getelementptr inbounds ");
            }
        }
    }

    /// <summary>
    /// A method with a <c>try</c> keeps its variables in memory, where the interpreter finds them for a handler. LLVM sees their addresses
    /// escape, and so has them there at each call without their being volatile.
    /// </summary>
    public static void RelaxVariables(List<string> code)
    {
        var escaped = code.Skip(1).TakeWhile(line => !IrText.IsLabel(line))
            .Where(line => line.StartsWith("store ptr %vreg_loc_", StringComparison.Ordinal))
            .Select(line => IrText.Operands(line)[0])
            .ToHashSet();
        for (var at = 0; escaped.Count > 0 && at < code.Count; at++)
        {
            if (Values.Accessed(code[at]) is { } address && escaped.Contains(address))
                code[at] = code[at].Replace("load volatile ", "load ").Replace("store volatile ", "store ");
        }
    }
}
