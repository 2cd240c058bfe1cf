using System.Runtime.InteropServices;
using System.Text;
using Mono.Cecil;
using ProcessLib.Build.Compiling.Ir;

namespace ProcessLib.Build.Compiling.Generics;

/// <summary>
/// Reads from a module's tables which method a function is, and which one a slot will call. The format is that of one version of Mono's
/// compiler. Whatever is not understood, such as the runtime's own wrappers, gives null.
/// </summary>
internal sealed class MethodTables
{
    private readonly ClosedTypes _types;
    private readonly ModuleData _data;
    private readonly byte[] _blob;
    private readonly List<ModuleDefinition?> _assemblies = [];

    public MethodTables(TrimmedProgram program, ModuleData data)
    {
        (_types, _data, _blob) = (program.Types, data, data.Bytes("@blob"));

        // A count. Then, for each assembly, four strings, padding to eight bytes, and five numbers.
        var table = data.Bytes("@image_table");
        for (var (left, at) = (BitConverter.ToInt32(table), 4); left > 0; left--, at = ((at + 7) & ~7) + 20)
        {
            _assemblies.Add(
                program.Modules.GetValueOrDefault(Encoding.UTF8.GetString(table.AsSpan(at..Array.IndexOf(table, (byte)0, at)))));
            for (var text = 0; text < 4; text++)
                at = Array.IndexOf(table, (byte)0, at) + 1;
        }
    }

    /// <summary>The methods that follow the assembly's own, with their indexes.</summary>
    public IEnumerable<(int Index, ClosedMethod? Method)> Instances() =>
        MemoryMarshal.Cast<byte, int>(_data.Bytes("@extra_method_info_offsets"))[1..].ToArray().Chunk(2)
            .Select(pair => (pair[0], pair[1] == 0 ? null : Method(new(_blob, pair[1]))));

    /// <summary>The slots that hold a method's code, with their indexes.</summary>
    public IEnumerable<(int Index, ClosedMethod? Method)> Callees()
    {
        const int Code = 3;
        const int CodeAndArgument = 58;

        // Four numbers and an index of groups. Then, in each group, an offset and the steps to the following ones.
        var table = _data.Bytes("@llvm_got_info_offsets");
        var head = MemoryMarshal.Cast<byte, int>(table.AsSpan(0, 16)).ToArray();
        var steps = new Cursor(table, 16 + (head[2] * head[3]));
        for (var (slot, offset) = (0, 0); slot < head[0]; slot++)
        {
            var entry = new Cursor(_blob, offset = (slot % head[1] == 0 ? 0 : offset) + steps.Number());
            if (entry.Number() is Code or CodeAndArgument)
                yield return (slot, Method(entry));
        }
    }

    private Cursor Follow(Cursor pointer) => new(_blob, pointer.Number());

    private IMetadataTokenProvider? Find(int assembly, int token) => _assemblies[assembly]?.LookupToken(token);

    private ClosedMethod? Method(Cursor from)
    {
        const int Instance = 253;
        const int ByToken = 254;
        const int Elsewhere = 255;
        var first = from.Number();
        switch (first >>> 24)
        {
            case Elsewhere:
                return Method(Follow(from));
            case < 240 or ByToken:
                var named = first >>> 24 == ByToken
                    ? Find(from.Number(), from.Number())
                    : Find(first >>> 24, (int)TokenType.Method | (first & 0xffffff));
                return named is MethodReference reference && _types.Close(reference, TypeList.Empty, TypeList.Empty) is { } closed
                    && closed.Arguments.Items.Length == closed.Definition.GenericParameters.Count ? closed : null;
            case Instance
                when Type(from) is { Definition: not null } owner
                    && Find(from.Number(), (int)TokenType.Method | from.Number()) is MethodDefinition method:
                // One bit says that the type's arguments follow, which the owner has, and the next the method's.
                var lists = from.Number();
                _ = (lists & 1) == 0 ? 0 : from.Number();
                return ((lists & 2) == 0 ? [] : List(Follow(from))) is { } arguments ? new(owner, method, new(arguments)) : null;
            default:
                return null;
        }
    }

    private ClosedType[]? List(Cursor from)
    {
        var types = new ClosedType[from.Number()];
        for (var index = 0; index < types.Length; index++)
        {
            if (Type(from) is not { } type)
                return null;
            types[index] = type;
        }

        return types;
    }

    private ClosedType? Type(Cursor from, bool isAlone = false) => from.Number() switch
    {
        1 => Defined(from.Number(), 0),
        2 => Defined(from.Number(), from.Number()),
        3 => _types.Close(Find(0, from.Number()) as TypeReference, TypeList.Empty, TypeList.Empty),
        4 => Type(from) is { Definition: { } generic } && List(Follow(from)) is { } arguments ? _types.Named(generic, arguments) : null,

        // A parameter of shared code. Only its start is read, so nothing may follow it.
        5 => isAlone && from.Number() == 1 && Constraint(from) is { } constraint ? _types.Parameter(constraint) : null,
        6 => (from.Number(), Type(from)) is (var rank, { } element) ? _types.ArrayOf(element, rank) : null,
        7 => Type(Follow(from), isAlone: true),
        _ => null,
    };

    private ClosedType? Defined(int row, int assembly) =>
        Find(assembly, (int)TokenType.TypeDef | row) is TypeDefinition definition ? _types.Named(definition) : null;

    private ClosedType? Constraint(Cursor from) => (MetadataType)from.Number() switch
    {
        MetadataType.GenericInstance =>
            Type(from) is { Definition: { } generic } && List(from) is { } arguments ? _types.Named(generic, arguments) : null,
        (>= MetadataType.Boolean and <= MetadataType.Double) or MetadataType.IntPtr or MetadataType.UIntPtr or MetadataType.Object =>
            _types.Core($"System.{(MetadataType)from.Last}"),
        _ => null,
    };

    private sealed class Cursor(byte[] bytes, int at)
    {
        public int Last { get; private set; }

        /// <summary>The top bits of its first byte say how many follow, with the high ones first.</summary>
        public int Number()
        {
            var first = bytes[at++];
            var (value, more) =
                first switch { < 0x80 => (first, 0), < 0xc0 => (first & 0x3f, 1), < 0xff => (first & 0x1f, 3), _ => (0, 4) };
            for (; more > 0; more--)
                value = (value << 8) | bytes[at++];
            return Last = value;
        }
    }
}
