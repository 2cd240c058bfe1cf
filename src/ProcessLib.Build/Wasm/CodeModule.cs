namespace ProcessLib.Build.Wasm;

/// <summary>
/// The code of a module that its exports and its table can reach, as a module with no data. That imports its memory from
/// <c>snapshot</c>, and its functions from <c>system</c>.
/// </summary>
internal sealed class CodeModule
{
    private readonly WasmModule _module;
    private readonly List<WasmFunction> _kept;
    private readonly Dictionary<int, int> _newIndex;

    public CodeModule(WasmModule module)
    {
        var reached = new HashSet<int>();
        for (var waiting = new Stack<int>([.. module.Exports.Values, .. module.Table]); waiting.TryPop(out var index);)
        {
            if (index == WasmModule.Empty || !reached.Add(index))
                continue;
            foreach (var call in Instruction.All(module.Functions[index].Code).Where(instruction => instruction.Code == Op.Call))
                waiting.Push(call.Operand);
        }

        var order = reached.OrderBy(index => (!module.Functions[index].IsImport, index)).ToList();
        (_module, _kept) = (module, order.ConvertAll(index => module.Functions[index]));
        _newIndex = order.Index().ToDictionary(pair => pair.Item, pair => pair.Index);
    }

    public IEnumerable<(string Name, FunctionType Type)> Imports =>
        _kept.Where(function => function.IsImport).Select(function => (function.Name, _module.Types[function.Type]));

    public byte[] Write()
    {
        var (imports, defined) = (_kept.FindAll(function => function.IsImport), _kept.FindAll(function => !function.IsImport));
        var importSection = new WasmWriter().Unsigned(imports.Count + 1).Name("snapshot").Name("memory").Bytes(2, 0, 1);
        imports.ForEach(import => importSection.Name("system").Name(import.Name).Bytes(0).Unsigned(import.Type));
        var exportSection = new WasmWriter().Unsigned(_module.Exports.Count + 2)
            .Name("memory").Bytes(2, 0).Name("__indirect_function_table").Bytes(1, 0);
        foreach (var (name, index) in _module.Exports)
            exportSection.Name(name).Bytes(0).Unsigned(_newIndex[index]);
        var names = List(_kept.Index().Where(pair => pair.Item.ShownName is not null), (to, pair) =>
            to.Unsigned(pair.Index).Name(pair.Item.ShownName!));

        var bodies = defined.AsParallel().AsOrdered().Select(Body).ToList();
        var hints = List(bodies.Index().Where(body => body.Item.Hints.Count > 0), (to, body) =>
            to.Unsigned(imports.Count + body.Index)
                .List(body.Item.Hints, (_, hint) => to.Unsigned(hint.Offset).Bytes(1, hint.IsTaken ? (byte)1 : (byte)0)));
        return WasmWriter.Module()
            .Section(SectionId.Type, List(_module.Types, (to, type) => to.Bytes(0x60).Name(type.Parameters).Name(type.Results)))
            .Section(SectionId.Import, importSection)
            .Section(SectionId.Function, List(defined, (to, function) => to.Unsigned(function.Type)))
            .Section(SectionId.Table, new WasmWriter().Bytes(1, 0x70, 1).Unsigned(_module.Table.Count).Unsigned(_module.Table.Count))
            .Section(SectionId.Global,
                List(_module.Globals, (to, one) => to.Bytes(Op.Int, one.IsMutable ? (byte)1 : (byte)0).Constant(one.Value)))
            .Section(SectionId.Export, exportSection)
            .Section(SectionId.Element, List(FilledRuns(), WriteElements))
            .Section(SectionId.Custom, new WasmWriter().Name(BranchHints.Section).Bytes(hints.Written))
            .Section(SectionId.Code, List(bodies, (to, body) => to.Sized(body.Code.Written)))
            .Section(SectionId.Custom, new WasmWriter().Name("name").Section(1, names))
            .ToArray();
    }

    private static WasmWriter List<T>(IEnumerable<T> items, Action<WasmWriter, T> write) => new WasmWriter().List(items, write);

    private IEnumerable<(int Start, int Count)> FilledRuns()
    {
        var table = _module.Table;
        for (var end = 0; table.FindIndex(end, function => function != WasmModule.Empty) is var start and >= 0;)
        {
            end = table.IndexOf(WasmModule.Empty, start) is var gap and >= 0 ? gap : table.Count;
            yield return (start, end - start);
        }
    }

    private void WriteElements(WasmWriter section, (int Start, int Count) run) =>
        section.Bytes(0).Constant(run.Start)
            .List(_module.Table.GetRange(run.Start, run.Count), (to, index) => to.Unsigned(_newIndex[index]));

    private (WasmWriter Code, List<(int Offset, bool IsTaken)> Hints) Body(WasmFunction function)
    {
        var body = List(function.Locals, (to, run) => to.Unsigned(run.Count).Bytes(run.Type));
        var (code, hints) = (Instruction.All(function.Code).ToList(), new List<(int, bool)>());
        foreach (var (instruction, hint) in code.Zip(BranchHints.Of(_module, code)))
        {
            if (hint is { } isTaken)
                hints.Add((body.Written.Length, isTaken));

            // The runtime's libraries reach their data through globals, which a host would load each time.
            _ = instruction.Code switch
            {
                Op.Call => body.Op(Op.Call, _newIndex[instruction.Operand]),
                Op.GlobalGet when _module.Globals[instruction.Operand] is (false, var value) => body.Push(value),
                _ => body.Bytes(instruction.Bytes.Span),
            };
        }

        return (body, hints);
    }
}
