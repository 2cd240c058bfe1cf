using System.Globalization;

namespace ProcessLib.Build.Compiling.Ir;

/// <summary>A place in the memory that compiled code uses: in a module's zeros, in its constants, or, with no module, a number.</summary>
internal sealed record Place(IrModule? Module, bool IsConstant, int Value);

/// <summary>
/// A module's variables. Those that its code uses are packed into two blocks, and the code names only places in them. So code stays the
/// same when a change to the program renumbers them.
/// </summary>
internal sealed class ModuleData
{
    /// <summary>A byte for each method, which says whether its slots have been filled.</summary>
    public const string Flags = "@mono_inited";

    /// <summary>What the runtime is given to find all the rest.</summary>
    public const string Root = "@mono_aot_file_info";

    private readonly IrModule _module;
    private readonly Dictionary<string, Place> _places = [];
    private readonly List<string> _tables = [];
    private readonly List<byte> _constants = [];
    private byte[] _methodFlags = [];

    public ModuleData(IrModule module, List<string> variables)
    {
        _module = module;

        // A slot holds something that the runtime looks up when a method first runs: a type, a string, a callee.
        Slots = Elements(variables.Single(line => line.StartsWith("@aotconsts ", StringComparison.Ordinal)));
        foreach (var (index, slot) in Slots.Index())
            _places[slot] = new(module, false, index * 4);
        ZerosLength = Slots.Count * 4;
        foreach (var line in variables)
            Add(line[..line.IndexOf(" = ", StringComparison.Ordinal)], line);
    }

    /// <summary>The name of each slot.</summary>
    public List<string> Slots { get; }

    public int ZerosLength { get; private set; }

    public IReadOnlyList<byte> Constants => _constants;

    /// <summary>The lines that define what only the runtime reads.</summary>
    public IReadOnlyList<string> Tables => _tables;

    /// <summary>The names of the variables there that code refers to.</summary>
    public HashSet<string> TableNames { get; } = [];

    /// <summary>The name of each method's function, or <c>null</c> for one that was not compiled.</summary>
    public List<string> Methods { get; private set; } = [];

    /// <summary>Whether the type of the method with this index has an initializer.</summary>
    public bool HasInitializer(int method) => (_methodFlags[method] & 1) != 0;

    /// <summary>The content of one of the <see cref="Tables"/> that is an array of bytes.</summary>
    public byte[] Bytes(string table) => Decode(_tables.Find(line => line.StartsWith(table + " = ", StringComparison.Ordinal))!);

    public Place? Find(string variable) => _places.GetValueOrDefault(variable);

    private static List<string> Elements(string line) =>
        line.IndexOf("] [ptr ", StringComparison.Ordinal) is var start and >= 0
            ? [.. line[(start + 7)..line.LastIndexOf(']')].Split(", ptr ")]
            : [];

    private static int ArrayLength(string line) =>
        line.AsSpan(line.IndexOf('[') + 1) is var type ? IrModule.Number(type[..type.IndexOf(' ')]) : 0;

    private void Add(string name, string line)
    {
        if (name.StartsWith("@info_", StringComparison.Ordinal))
        {
            _places[name] = new(_module, true, _constants.Count);
            _constants.AddRange(Decode(line));
        }
        else if (name is Flags or "@dummy_got" || (name.StartsWith("@aotconst_", StringComparison.Ordinal) && !_places.ContainsKey(name)))
        {
            _places[name] = new(_module, false, ZerosLength);
            ZerosLength += name == Flags ? (ArrayLength(line) + 3) & ~3 : 64;
        }
        else if (!_places.ContainsKey(name) && name is not ("@aotconsts" or "@llvm.used")
            && !name.StartsWith("@mono_aot_module_", StringComparison.Ordinal))
        {
            _tables.Add(line);
            TableNames.Add(name);
            if (name.EndsWith("_method_table", StringComparison.Ordinal) && name != "@extra_method_table")
                Methods = Elements(line);
            else if (name == "@method_flags_table")
                _methodFlags = Decode(line);
        }
    }

    // As in: [6 x i8] c"\00A\\", or zeroinitializer.
    private static byte[] Decode(string line)
    {
        var bytes = new byte[ArrayLength(line)];
        for (var (at, index) = (line.IndexOf(" c\"", StringComparison.Ordinal) + 3, 0); at > 2 && index < bytes.Length; at++)
        {
            bytes[index++] = line[at] != '\\' || line[++at] == '\\'
                ? (byte)line[at]
                : byte.Parse(line.AsSpan(at++, 2), NumberStyles.HexNumber, CultureInfo.InvariantCulture);
        }

        return bytes;
    }
}
