using ProcessLib.Build.Wasm;

namespace ProcessLib.Build.Glue;

/// <summary>
/// Unrolls the interpreter's loop. A host that can interrupt its guests makes a check at the top of every loop, which here is once for each
/// instruction of the program. With a second switch for the short instructions, most checks serve two. More copies gain nothing.
/// </summary>
/// <remarks><code>loop; block...; (opcode) br_table; end; first case; br loop; end; second case; br loop; ...</code></remarks>
internal sealed class DispatchLoop
{
    private const int MaxCaseLength = 40;

    // It loads the opcode, and keeps it in a local.
    private const int FetchLength = 3;

    private readonly List<Instruction> _code;
    private readonly int _switch;

    // The blocks that are open at the switch, from the outermost, by the index of their first instructions.
    private readonly List<int> _open = [];
    private readonly int[] _ends;
    private readonly int _loop;

    // For each opcode, its block's place among those.
    private readonly List<int> _targets = [];

    private DispatchLoop(WasmFunction function)
    {
        _code = [.. Instruction.All(function.Code)];
        _switch = _code.Index().Where(pair => pair.Item.Code == Op.BranchTable).MaxBy(pair => pair.Item.Bytes.Length).Index;
        _ends = Instruction.Ends(_code);
        _open.AddRange(Enumerable.Range(0, _switch).Where(at => _code[at].OpensBlock && _ends[at] > _switch));
        _loop = _open.FindLastIndex(at => _code[at].Code == Op.Loop);
        var table = new WasmReader(_code[_switch].Bytes[1..]);
        for (var left = table.Unsigned() + 1; left > 0; left--)
            _targets.Add(_open.Count - 1 - table.Unsigned());
    }

    public static void Unroll(WasmFunction function) => function.Code = new DispatchLoop(function).Write();

    private byte[] Write()
    {
        var output = new WasmWriter();
        var cases = _targets.Distinct().Where(level => level > _loop && IsShort(CaseAt(level))).ToList();
        _code[..(_switch - FetchLength)].ForEach(instruction => output.Bytes(instruction.Bytes.Span));

        // The outermost of the new blocks ends at the old switch.
        var depth = _open.Count + 1 + cases.Count;
        for (var block = 0; block <= cases.Count; block++)
            output.Bytes(Op.Block, Op.NoResult);
        _code[(_switch - FetchLength).._switch].ForEach(instruction => output.Bytes(instruction.Bytes.Span));
        output.Op(Op.BranchTable, _targets.Count - 1);
        foreach (var level in _targets)
            output.Unsigned(cases.IndexOf(level) is var own and >= 0 ? own : depth - 1 - level);
        foreach (var level in cases)
            WriteCase(output.Bytes(Op.End), level, --depth);
        output.Bytes(Op.End);

        _code[(_switch - FetchLength)..].ForEach(instruction => output.Bytes(instruction.Bytes.Span));
        return output.ToArray();
    }

    private static bool IsShort(List<Instruction> code) => code is [.., { Code: Op.Branch }] && code.Count <= MaxCaseLength
        && !code.Exists(instruction => instruction.Code is Op.Call or Op.CallIndirect or Op.BranchTable);

    private List<Instruction> CaseAt(int level) => _code[(_ends[_open[level]] + 1).._ends[_open[level - 1]]];

    private void WriteCase(WasmWriter output, int level, int depth)
    {
        var inner = 0;
        foreach (var instruction in CaseAt(level))
        {
            inner += instruction.OpensBlock ? 1 : instruction.Code == Op.End ? -1 : 0;
            if (instruction.Code is not (Op.Branch or Op.BranchIf) || instruction.Operand < inner)
            {
                output.Bytes(instruction.Bytes.Span);
                continue;
            }

            var target = level - 1 - (instruction.Operand - inner);
            output.Op(instruction.Code, inner + depth - 1 - (target == _loop ? _open.Count : target));
        }
    }
}
