namespace ProcessLib.Build.Wasm;

/// <summary>A core module as LLVM's linker makes it: one memory and one table of its own, globals of i32, and imported functions.</summary>
internal sealed class WasmModule
{
    /// <summary>In <see cref="Table"/>, a slot with no function.</summary>
    public const int Empty = -1;

    public WasmModule(byte[] file)
    {
        foreach (var (id, content) in WasmReader.Sections(file))
        {
            var reader = new WasmReader(content);
            if (id == SectionId.Data)
                Data = content;
            else if (id == SectionId.Custom)
                ReadNames(reader);
            else if (id == SectionId.Code)
                ReadCode(reader);
            else if (id != SectionId.DataCount)
                reader.Each(() => ReadEntry(id, reader));
        }
    }

    public List<FunctionType> Types { get; } = [];

    public List<WasmFunction> Functions { get; } = [];

    public List<(bool IsMutable, int Value)> Globals { get; } = [];

    /// <summary>The index of each exported function.</summary>
    public SortedDictionary<string, int> Exports { get; } = new(StringComparer.Ordinal);

    /// <summary>The index of the function in each slot.</summary>
    public List<int> Table { get; } = [];

    /// <summary>A global that is seldom set, or -1.</summary>
    public int RareFlag { get; set; } = -1;

    public int MemoryPages { get; set; }

    /// <summary>The content of the data section.</summary>
    public ReadOnlyMemory<byte> Data { get; }

    public int IndexOf(string function) => Functions.FindIndex(one => one.Name == function);

    /// <summary>Adds the type if it is new.</summary>
    public int IndexOf(FunctionType type)
    {
        if (!Types.Contains(type))
            Types.Add(type);
        return Types.IndexOf(type);
    }

    private void ReadEntry(byte section, WasmReader reader)
    {
        switch (section)
        {
            case SectionId.Type:
                reader.Byte();
                Types.Add(new(reader.Name(), reader.Name()));
                break;
            case SectionId.Import:
                var (_, import, _) = (reader.Name(), reader.Name(), reader.Byte());
                Functions.Add(new(reader.Unsigned()) { Name = import });
                break;
            case SectionId.Function:
                Functions.Add(new(reader.Unsigned()) { Code = (byte[])[Op.End] });
                break;
            case SectionId.Table:
                reader.Take(2);
                Table.AddRange(Enumerable.Repeat(Empty, reader.Unsigned()));
                break;
            case SectionId.Memory:
                reader.Byte();
                MemoryPages = reader.Unsigned();
                break;
            case SectionId.Global:
                Globals.Add((reader.Take(2).Span[1] == 1, reader.Constant()));
                break;
            case SectionId.Export when (reader.Name(), reader.Byte(), reader.Unsigned()) is (var export, 0, var function):
                Exports.Add(export, function);
                break;
            case SectionId.Element:
                reader.Byte();
                var slot = reader.Constant();
                reader.Each(() => Table[slot++] = reader.Unsigned());
                break;
        }
    }

    private void ReadCode(WasmReader reader)
    {
        foreach (var function in Functions.TakeLast(reader.Unsigned()))
        {
            var body = new WasmReader(reader.Sized());
            body.Each(() => function.Locals.Add((body.Unsigned(), body.Byte())));
            function.Code = body.Rest;
        }
    }

    private void ReadNames(WasmReader reader)
    {
        for (var isNames = reader.Name() == "name"; isNames && !reader.Rest.IsEmpty;)
        {
            if ((reader.Byte(), new WasmReader(reader.Sized())) is not (1, var names))
                continue;
            names.Each(() =>
            {
                if ((Functions[names.Unsigned()], names.Name()) is ({ IsImport: false } function, var name))
                    function.Name = name;
            });
        }
    }
}
