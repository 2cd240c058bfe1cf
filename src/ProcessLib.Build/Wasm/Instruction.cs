namespace ProcessLib.Build.Wasm;

/// <summary>One instruction of a function.</summary>
/// <param name="Code">Its first byte.</param>
/// <param name="Operand">Its first immediate, if that is an index or a depth.</param>
/// <param name="Bytes">All of it.</param>
internal readonly record struct Instruction(byte Code, int Operand, ReadOnlyMemory<byte> Bytes)
{
    public bool OpensBlock => Code is Op.Block or Op.Loop or Op.If;

    /// <summary>Decodes what LLVM writes for Wasm 2.0.</summary>
    public static IEnumerable<Instruction> All(ReadOnlyMemory<byte> code)
    {
        for (var reader = new WasmReader(code); !reader.Rest.IsEmpty;)
        {
            var start = reader.Rest;
            var first = reader.Byte();
            var operand = ReadImmediates(first, reader);
            yield return new(first, operand, start[..^reader.Rest.Length]);
        }
    }

    /// <summary>For each instruction that opens a block, the index of that block's end.</summary>
    public static int[] Ends(List<Instruction> code)
    {
        var (ends, open) = (new int[code.Count], new Stack<int>());
        for (var at = 0; at < code.Count; at++)
        {
            if (code[at].OpensBlock)
                open.Push(at);
            else if (code[at].Code == Op.End && open.TryPop(out var start))
                ends[start] = at;
        }

        return ends;
    }

    private static int ReadImmediates(byte code, WasmReader reader)
    {
        switch (code)
        {
            case Op.Branch or Op.BranchIf or Op.Call or (>= Op.LocalGet and <= Op.GlobalSet):
                return reader.Unsigned();
            case Op.CallIndirect:
                var type = reader.Unsigned();
                reader.SkipNumbers(1);
                return type;
            case Op.Block or Op.Loop or Op.If or 0x3f or 0x40 or Op.Constant or 0x42:
                reader.SkipNumbers(1);
                break;
            case Op.BranchTable:
                reader.SkipNumbers(reader.Unsigned() + 1);
                break;
            case >= 0x28 and <= 0x3e:
                reader.SkipNumbers(2);
                break;
            case 0x43 or 0x44:
                reader.Take(code == 0x43 ? 4 : 8);
                break;
            case 0xfc:
                reader.SkipNumbers(reader.Unsigned() switch { < 8 => 0, 10 => 2, 11 => 1, _ => throw Unknown(code) });
                break;
            case 0xfd:
                // A vector's load or store has a place in memory, and some instructions have a lane, or a byte for each.
                var vector = reader.Unsigned();
                reader.SkipNumbers(vector is <= 11 or (>= 84 and <= 93) ? 2 : 0);
                reader.Take(vector switch { 12 or 13 => 16, (>= 21 and <= 34) or (>= 84 and <= 91) => 1, _ => 0 });
                break;
            case not (<= 0x01 or Op.Else or Op.End or Op.Return or 0x1a or 0x1b or (>= 0x45 and <= 0xc4)):
                throw Unknown(code);
        }

        return 0;
    }

    private static BuildException Unknown(byte code) =>
        new(BuildError.Compiling, $"LLVM wrote an instruction (0x{code:x2}) that not every host has. Use LLVM 19, or report this.");
}
