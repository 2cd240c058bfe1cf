using ProcessLib.Build.Wasm;

namespace ProcessLib.Build.Compiling;

/// <summary>
/// Lets exceptions pass through compiled code on a host that has no Wasm exceptions. A throw sets a flag. Each call that can set it is
/// followed by a test, on which the function notes its frame and returns. A <c>try</c> makes its calls through a thunk, which clears it.
/// </summary>
internal sealed class Unwinding
{
    /// <summary>The functions of <c>frames.c</c> that only the new code calls.</summary>
    public static readonly string[] Helpers = ["note_frame", "end_unwinding"];

    private const int StackPointer = 0;

    // What frames.c takes for the frames of the interpreter.
    private const int InterpreterSlot = 0;

    private readonly WasmModule _module;
    private readonly int _flag;
    private readonly int _start;
    private readonly int _site;
    private readonly int _noteFrame;
    private readonly int _runCatchClause;
    private readonly HashSet<int> _thunks = [];
    private readonly HashSet<int> _throwers = [];
    private readonly HashSet<int> _throwingTypes = [];

    private Unwinding(WasmModule module)
    {
        (_module, _flag) = (module, module.Globals.Count);
        module.Globals.Add((true, 0));
        module.RareFlag = _flag;

        // These two imports only mark places in the code.
        (_start, _site) = (module.IndexOf("start_unwinding"), module.IndexOf("at_site"));
        (_noteFrame, _runCatchClause) = (module.Exports["note_frame"], module.IndexOf("mini_llvmonly_resume_exception_il_state"));
    }

    /// <param name="module">The linked program.</param>
    /// <param name="isMethod">Whether the function of this name is a .NET method.</param>
    public static void Add(WasmModule module, Func<string, bool> isMethod)
    {
        var unwinding = new Unwinding(module);
        unwinding.AddThunks();
        unwinding.FindThrowers();
        var slots = module.Table.Index()
            .Where(slot => slot.Item != WasmModule.Empty && isMethod(module.Functions[slot.Item].Name))
            .ToDictionary(slot => slot.Item, slot => (int?)slot.Index);
        slots[module.IndexOf("interp_entry")] = slots[module.IndexOf("interp_run_clause_with_il_state")] = InterpreterSlot;
        Parallel.ForEach(
            unwinding._throwers.Where(index => !module.Functions[index].IsImport),
            index => unwinding.Rewrite(module.Functions[index], slots.GetValueOrDefault(index)));
    }

    private static void PushZero(WasmWriter code, char type)
    {
        _ = type switch
        {
            '\x7f' or '\x7e' => code.Bytes((byte)(0xc0 - type), 0),
            '\x7d' => code.Bytes(0x43).Bytes(new byte[4]),
            '\x7c' => code.Bytes(0x44).Bytes(new byte[8]),
            _ => code.Bytes(0xfd, 12).Bytes(new byte[16]),
        };
    }

    // Such an import takes a slot of the table, and then the arguments of the function there.
    private void AddThunks()
    {
        foreach (var (index, thunk) in _module.Functions.Index())
        {
            if (!thunk.IsImport || !thunk.Name.StartsWith("invoke_", StringComparison.Ordinal))
                continue;
            var type = _module.Types[thunk.Type];
            var savedStack = type.Parameters.Length;
            var code = new WasmWriter().Op(Op.GlobalGet, StackPointer).Op(Op.LocalSet, savedStack);
            for (var parameter = 1; parameter < savedStack; parameter++)
                code.Op(Op.LocalGet, parameter);
            code.Op(Op.LocalGet, 0).Op(Op.CallIndirect, _module.IndexOf(type with { Parameters = type.Parameters[1..] })).Bytes(0)
                .Op(Op.GlobalGet, _flag).Bytes(Op.If, Op.NoResult)
                .Push(0).Op(Op.GlobalSet, _flag)
                .Op(Op.LocalGet, savedStack).Op(Op.Call, _module.Exports["end_unwinding"])
                .Op(Op.LocalGet, savedStack).Op(Op.GlobalSet, StackPointer)
                .Bytes(Op.End, Op.End);
            thunk.Locals.Add((1, Op.Int));
            thunk.Code = code.ToArray();
            _thunks.Add(index);
        }
    }

    // An indirect call can throw if any function of its type in the table can.
    private void FindThrowers()
    {
        var calls = _module.Functions.Index().AsParallel()
            .Where(caller => !_thunks.Contains(caller.Index))
            .SelectMany(caller => Instruction.All(caller.Item.Code)
                .Where(call => call.Code is Op.Call or Op.CallIndirect)
                .Select(call => (call.Code, Target: call.Operand, Caller: caller.Index))
                .Distinct())
            .ToLookup(call => (call.Code, call.Target), call => call.Caller);
        var inTable = _module.Table.ToHashSet();
        for (var waiting = new Stack<int>([_start, _site]); waiting.TryPop(out var index);)
        {
            if (index < 0 || !_throwers.Add(index))
                continue;
            var type = _module.Functions[index].Type;
            foreach (var caller in calls[(Op.Call, index)].Concat(inTable.Contains(index) && _throwingTypes.Add(type)
                ? calls[(Op.CallIndirect, type)]
                : []))
                waiting.Push(caller);
        }
    }

    // block { block { block { the old code } return } note the frame } give a zero
    private void Rewrite(WasmFunction function, int? slot)
    {
        var type = _module.Types[function.Type];
        var site = type.Parameters.Length + function.Locals.Sum(run => run.Count);
        function.Locals.Add((1, Op.Int));
        WasmWriter NoteFrame(WasmWriter code) => slot is { } own ? code.Push(own).Op(Op.LocalGet, site).Op(Op.Call, _noteFrame) : code;

        var code = new WasmWriter()
            .Bytes(Op.Block, Op.NoResult, Op.Block, Op.NoResult, Op.Block, type.Results is [var one] ? (byte)one : Op.NoResult);
        var (instructions, depth) = (Instruction.All(function.Code).ToList(), 1);
        foreach (var (at, instruction) in instructions.Index())
        {
            depth += instruction.OpensBlock ? 1 : instruction.Code == Op.End ? -1 : 0;
            var callee = instruction.Code == Op.Call ? instruction.Operand : int.MinValue;
            if (callee == _site)
            {
                code.Op(Op.LocalSet, site);
            }
            else if (callee == _start)
            {
                code.Push(1).Op(Op.GlobalSet, _flag).Op(Op.Branch, depth);
            }
            else if (callee == _runCatchClause)
            {
                // The clause may read the trace, which ends with this frame.
                NoteFrame(code).Op(Op.Call, callee).Op(Op.GlobalGet, _flag).Op(Op.BranchIf, depth + 1);
            }
            else
            {
                code.Bytes(instruction.Bytes.Span);
                if (_throwers.Contains(callee) || (instruction.Code == Op.CallIndirect && _throwingTypes.Contains(instruction.Operand)))
                    _ = instructions[at + 1].Code == Op.Unreachable
                        ? code.Op(Op.Branch, depth)
                        : code.Op(Op.GlobalGet, _flag).Op(Op.BranchIf, depth);
            }
        }

        NoteFrame(code.Bytes(Op.Return, Op.End)).Bytes(Op.End);
        foreach (var result in type.Results)
            PushZero(code, result);
        function.Code = code.Bytes(Op.End).ToArray();
    }
}
