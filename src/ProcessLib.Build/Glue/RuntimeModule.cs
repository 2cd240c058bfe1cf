using ProcessLib.Build.Wasm;

namespace ProcessLib.Build.Glue;

/// <summary>
/// The runtime pack's <c>dotnet.native.wasm</c>, split into code that every component shares and the data that it starts from.
/// </summary>
internal sealed class RuntimeModule
{
    /// <summary>The C stack grows down from here, to <see cref="StackEnd"/>.</summary>
    public const int StackBase = 6152016;

    public const int StackEnd = StackBase - (5 << 20);

    /// <summary>An export that the original lacks.</summary>
    public const string EnableLineNumbers = "mono_debug_init";

    private const int EnableLineNumbersIndex = 2495;

    /// <summary>These numbers, and the table slots in binding.wat, are facts of one build of the runtime.</summary>
    private const string PinnedHash = "253c57775ef06eb1ca57fdfbe66a0715415cddafe87d54cf3ea49393a2b0363d";

    private const int TableSize = 4600;

    private readonly List<string> _signatures = [];
    private readonly List<(string Name, string Signature)> _imports = [];

    public RuntimeModule(byte[] original)
    {
        if (ContentHash.Of(original) != PinnedHash)
        {
            throw new BuildException(
                BuildError.Installation,
                "dotnet.native.wasm is not the build that ProcessLib.Build was made for. Delete the package from the NuGet cache and restore.");
        }

        var code = WasmWriter.Module();
        foreach (var (id, content) in WasmReader.Sections(original))
        {
            switch (id)
            {
                case SectionId.Type:
                    ReadSignatures(new WasmReader(content));
                    code.Section(id, content.Span);
                    break;
                case SectionId.Import:
                    code.Section(id, RewriteImports(new WasmReader(content)));
                    break;
                case SectionId.Table:
                    code.Section(id, new WasmWriter().Bytes(1, 0x70, 1).Unsigned(TableSize).Unsigned(TableSize));
                    break;
                case SectionId.Global:
                    code.Section(id, Globals());
                    break;
                case SectionId.Export:
                    code.Section(id, AddExport(new WasmReader(content)));
                    break;
                case SectionId.Code:
                    code.Section(id, Casts.Saturate(content.ToArray()));
                    break;
                case SectionId.Data:
                    Data = content;
                    break;
                case SectionId.Memory or SectionId.DataCount:
                    break;
                default:
                    code.Section(id, content.Span);
                    break;
            }
        }

        Code = code.ToArray();
    }

    /// <summary>A module with no data, which imports its memory from <c>snapshot</c> and its functions from <c>system</c>.</summary>
    public byte[] Code { get; }

    /// <summary>The content of the original's data section.</summary>
    public ReadOnlyMemory<byte> Data { get; }

    /// <summary>The imported functions, with their parameters and results as text.</summary>
    public IReadOnlyList<(string Name, string Signature)> Imports => _imports;

    // A snapshot holds only memory, so the globals start as the runtime's constructors leave them:
    // the stack pointer, a scratch word, and the stack's two bounds.
    private static WasmWriter Globals()
    {
        var globals = new WasmWriter().Unsigned(4);
        foreach (var value in (int[])[StackBase, 0, StackEnd, StackBase])
            globals.Bytes(0x7f, 1).Constant(value);
        return globals;
    }

    private static WasmWriter AddExport(WasmReader reader) =>
        new WasmWriter().Unsigned(reader.Unsigned() + 1).Bytes(reader.Rest.Span).Name(EnableLineNumbers).Bytes(0).Unsigned(EnableLineNumbersIndex);

    private static string ValueTypes(WasmReader reader) =>
        string.Concat(Enumerable.Range(0, reader.Unsigned()).Select(_ => reader.Byte() switch
        {
            0x7f => " i32",
            0x7e => " i64",
            0x7d => " f32",
            0x7c => " f64",
            _ => " v128",
        }));

    private void ReadSignatures(WasmReader reader)
    {
        for (var left = reader.Unsigned(); left > 0; left--)
        {
            reader.Byte();
            _signatures.Add($"(param{ValueTypes(reader)}) (result{ValueTypes(reader)})");
        }
    }

    private WasmWriter RewriteImports(WasmReader reader)
    {
        var count = reader.Unsigned();
        var imports = new WasmWriter().Unsigned(count + 1).Name("snapshot").Name("memory").Bytes(2, 0, 1);
        for (; count > 0; count--)
        {
            var (_, name, kind, type) = (reader.Name(), reader.Name(), reader.Byte(), reader.Unsigned());
            imports.Name("system").Name(name).Bytes(kind).Unsigned(type);
            _imports.Add((name, _signatures[type]));
        }

        return imports;
    }
}
