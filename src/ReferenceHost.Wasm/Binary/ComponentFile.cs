namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>
/// A component's imports, its <c>init</c>, and the graph of its core instances. It understands what process toolchains emit. Of any
/// other file it learns what it can, and leaves the verdict to Wasmtime.
/// </summary>
internal sealed class ComponentFile
{
    private const int MaxNesting = 8;
    private const int MaxEntries = 200_000;

    private readonly ComponentTypes _types = new();
    private readonly List<CoreModule> _modules = [];
    private readonly List<CoreInstance> _coreInstances = [];
    private readonly List<(string Name, WitType Type)> _instances = [];
    private readonly List<WitFunction> _functions = [];

    // By core sort: functions, tables, memories and globals.
    private readonly List<CoreItem>[] _core = [[], [], [], []];
    private int _entries;

    private ComponentFile()
    {
    }

    private enum Section
    {
        Custom = 0,
        CoreModule = 1,
        CoreInstance = 2,
        CoreType = 3,
        Component = 4,
        Alias = 6,
        Type = 7,
        Canon = 8,
        Import = 10,
        Export = 11,
    }

    public List<(string Name, WitType Type)> Imports { get; } = [];

    public IEnumerable<Instantiation> Instantiations => _coreInstances.OfType<Instantiation>();

    /// <summary>The initial bytes of each memory that its modules define.</summary>
    public List<long> MemorySizes { get; } = [];

    /// <summary>False only if it is certain that there is no <c>init</c>.</summary>
    public bool ExportsInit => Init is not null || Obstacle is not null;

    public WitFunction? Init { get; private set; }

    /// <summary>
    /// Whether the guest promises never to free the single strings and lists of a result, so that they can share a block.
    /// </summary>
    public bool HasArena { get; private set; }

    /// <summary>Why the graph is incomplete, if it is.</summary>
    public string? Obstacle { get; private set; }

    /// <exception cref="UnfitException">The bytes are not a whole component.</exception>
    public static ComponentFile Parse(ReadOnlyMemory<byte> wasm)
    {
        CheckHeader(wasm.Span);
        var file = new ComponentFile();
        try
        {
            foreach (var (id, body, _) in new WasmReader(wasm).Sections())
                file.TryRead((Section)id, body, depth: 0);
        }
        catch (UnfitException)
        {
            throw new UnfitException($"it is truncated or damaged: a section runs past its {wasm.Length} bytes. Build or copy it again.");
        }

        return file;
    }

    /// <summary>Once the modules are compiled, keeps a plan from holding the whole file through them.</summary>
    public void ForgetBytes() => _modules.ForEach(module => module.ForgetBytes());

    private static void CheckHeader(ReadOnlySpan<byte> wasm)
    {
        var problem = wasm switch
        {
            [0, 0x61, 0x73, 0x6d, 0x0d, 0, 1, 0, ..] => null,
            [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0, ..] =>
                "it is a core Wasm module, not a component. Use the file that the build put in pkg/, or wrap it with `wasm-tools component new`.",
            [0, 0x61, 0x73, 0x6d, _, _, _, _, ..] => "it is in an unknown version of the Wasm format. Rebuild it with current tools.",
            [] => "it is empty. Build or copy it again.",
            [0, 0x61, 0x73, 0x6d, ..] => "it is truncated within its header. Build or copy it again.",
            [(byte)'M', (byte)'Z', ..] =>
                "it is a .NET assembly or a Windows program, not WebAssembly. Use the .wasm that the build put in pkg/.",
            _ when wasm.StartsWith("version https://git-lfs"u8) => "it is a Git LFS pointer, not WebAssembly. Run `git lfs pull`.",
            _ => "it is not WebAssembly. Use the .wasm that the build put in pkg/.",
        };
        if (problem is not null)
            throw new UnfitException(problem);
    }

    private void TryRead(Section section, ReadOnlyMemory<byte> body, int depth)
    {
        try
        {
            Read(section, body, depth);
        }
        catch (UnfitException unfit)
        {
            Obstacle ??= unfit.Message;
        }
    }

    private void Read(Section section, ReadOnlyMemory<byte> body, int depth)
    {
        var reader = new WasmReader(body);
        if (++_entries > MaxEntries)
        {
            Obstacle ??= "it has too many definitions";
        }
        else if (section == Section.CoreModule)
        {
            _modules.Add(new CoreModule(body));
            MemorySizes.AddRange(_modules[^1].MemorySizes);
        }
        else if (section == Section.Component)
        {
            // Only its memories matter, as they share the limit.
            Obstacle ??= "it has nested components";
            foreach (var (id, inner, _) in depth < MaxNesting ? reader.Sections() : [])
                TryRead((Section)id, inner, depth + 1);
        }
        else if (section == Section.Custom)
        {
            HasArena |= reader.Sized().Span.SequenceEqual("processlib:arena"u8);
        }
        else if (Obstacle is null && section != Section.CoreType)
        {
            for (var count = reader.Count(); count > 0; count--, _entries++)
                ReadEntry(section, reader);
        }
    }

    private void ReadEntry(Section section, WasmReader reader)
    {
        switch (section)
        {
            case Section.CoreInstance:
                _coreInstances.Add(reader.Byte() == 0 ? ReadInstantiation(reader) : ReadBundle(reader));
                break;
            case Section.Alias:
                ReadAlias(reader);
                break;
            case Section.Type:
                _types.ReadDefinition(reader);
                break;
            case Section.Canon:
                ReadCanon(reader);
                break;
            case Section.Import:
                ReadImport(reader);
                break;
            case Section.Export:
                ReadExport(reader);
                break;
            default:
                throw new UnfitException("it has component instances or values of its own");
        }
    }

    private Instantiation ReadInstantiation(WasmReader reader)
    {
        var module = reader.Item(_modules);
        Dictionary<string, CoreInstance> arguments = [];
        for (var count = reader.Count(); count > 0; count--)
        {
            var (name, _) = (reader.Name(), reader.Byte());
            arguments[name] = reader.Item(_coreInstances);
        }

        return new Instantiation(module, arguments);
    }

    private Bundle ReadBundle(WasmReader reader)
    {
        Dictionary<string, CoreItem> items = [];
        for (var count = reader.Count(); count > 0; count--)
            items[reader.Name()] = reader.Item(ReadCoreSpace(reader));
        return new Bundle(items);
    }

    private List<CoreItem> ReadCoreSpace(WasmReader reader) =>
        reader.Byte() is var sort && sort < _core.Length ? _core[sort] : throw WasmReader.Unknown("a core item", sort);

    private void ReadAlias(WasmReader reader)
    {
        var sort = (Sort)reader.Byte();
        var space = sort == Sort.Core ? ReadCoreSpace(reader) : null;
        var target = reader.Byte();
        if (space is not null && target == 1)
        {
            space.Add(reader.Item(_coreInstances).Export(reader.Name()));
            return;
        }

        if (sort is not (Sort.Function or Sort.Type) || target != 0)
            throw WasmReader.Unknown("an alias", target);
        var (instance, name) = (reader.Item(_instances), reader.Name());
        var type = (sort == Sort.Type ? instance.Type.Types : instance.Type.Functions)?.GetValueOrDefault(name)
            ?? throw new UnfitException($"it uses `{name}` of {instance.Name} without declaring it");
        if (sort == Sort.Type)
            _types.Items.Add(type);
        else
            _functions.Add(new ImportedFunction(instance.Name, name, type));
    }

    private void ReadCanon(WasmReader reader)
    {
        switch (reader.Byte())
        {
            case 0 when reader.Byte() == 0:
                _functions.Add(new LiftedFunction(reader.Item(_core[0]), ReadOptions(reader), reader.Item(_types.Items)));
                break;
            case 1 when reader.Byte() == 0:
                var function = reader.Item(_functions) as ImportedFunction ?? throw new UnfitException("it lowers a function of its own");
                _core[0].Add(new LoweredFunction(function, ReadOptions(reader)));
                break;
            case 3:
                _core[0].Add(new ResourceDrop(reader.Item(_types.Items).Text));
                break;
            case var code:
                throw WasmReader.Unknown("a built-in function", code);
        }
    }

    private CanonOptions ReadOptions(WasmReader reader)
    {
        var options = new CanonOptions(null, null);
        for (var count = reader.Count(); count > 0; count--)
        {
            switch (reader.Byte())
            {
                case 0:
                    break;
                case 3:
                    options = options with { Memory = reader.Item(_core[2]) };
                    break;
                case 4:
                    options = options with { Realloc = reader.Item(_core[0]) };
                    break;
                case 5:
                    // post-return: when init returns, the whole instance goes.
                    reader.Index();
                    break;
                default:
                    throw new UnfitException("its strings are not UTF-8, or its functions are async");
            }
        }

        return options;
    }

    private void ReadImport(WasmReader reader)
    {
        var name = reader.ExternName();
        var (sort, type) = _types.ReadExtern(reader, name);
        if (sort == Sort.Instance)
            _instances.Add((name, type));
        if (sort == Sort.Function)
            _functions.Add(new ImportedFunction("", name, type));
        if (sort != Sort.Type)
            Imports.Add((name, type));
    }

    private void ReadExport(WasmReader reader)
    {
        var (name, sort) = (reader.ExternName(), (Sort)reader.Byte());
        if (sort == Sort.Function)
            _functions.Add(reader.Item(_functions));
        else if (sort == Sort.Type)
            _types.Items.Add(reader.Item(_types.Items));
        else
            throw new UnfitException($"its export `{name}` is neither a function nor a type");
        if (sort == Sort.Function && name == "init")
            Init = _functions[^1];
        if (reader.Byte() != 0)
        {
            // The ascribed type: a sort, a bound if it is a type, and an index unless that bound is a resource.
            if ((Sort)reader.Byte() != Sort.Type || reader.Byte() == 0)
                reader.Index();
        }
    }
}
