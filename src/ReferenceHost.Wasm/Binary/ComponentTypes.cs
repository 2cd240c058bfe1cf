using System.Text;

namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>A component-level type. Types are structural, so two are equal if their texts are.</summary>
/// <param name="Text">Its full spelling, or null if that is unknown. A resource is spelled as the name that it was declared under.</param>
internal sealed record WitType(string? Text)
{
    public static WitType Unknown { get; } = new(Text: null);

    /// <summary>For an instance: the functions that it exports.</summary>
    public Dictionary<string, WitType>? Functions { get; init; }

    /// <summary>For an instance: the types that it exports.</summary>
    public Dictionary<string, WitType>? Types { get; init; }

    public bool IsFunction { get; init; }
}

/// <summary>The sorts of a component's index spaces, with their codes.</summary>
internal enum Sort
{
    Core,
    Function,
    Value,
    Type,
    Component,
    Instance,
}

/// <summary>The type index space of a component, or of an instance type within it.</summary>
internal sealed class ComponentTypes(ComponentTypes? outer = null)
{
    // A type can name an earlier one twice, so spellings can double with each few bytes of the file.
    private const int MaxTextLength = 4096;
    private const int MaxTotalLength = 4 << 20;

    private static readonly string[] Primitives =
        ["string", "char", "f64", "f32", "u64", "s64", "u32", "s32", "u16", "s16", "u8", "s8", "bool"];

    private int _totalLength;

    public List<WitType> Items { get; } = [];

    public void ReadDefinition(WasmReader reader)
    {
        var code = reader.Byte();
        Items.Add(code switch
        {
            0x40 =>
                Spell(Join(reader, "func(", ")", () => Skip(reader.Name(), ValueType(reader))) + Result(reader)) with { IsFunction = true },
            0x42 when outer is null => new ComponentTypes(this).ReadInstance(reader),
            0x68 => Spell($"borrow<{reader.Item(Items).Text}>"),
            0x69 => Spell($"own<{reader.Item(Items).Text}>"),
            0x6a => Spell($"result<{OptionalType(reader)},{OptionalType(reader)}>"),
            0x6b => Spell($"option<{ValueType(reader)}>"),
            0x6d => Spell(Join(reader, "enum{", "}", reader.Name)),
            0x6e => Spell(Join(reader, "flags{", "}", reader.Name)),
            0x6f => Spell(Join(reader, "tuple<", ">", () => ValueType(reader))),
            0x70 => Spell($"list<{ValueType(reader)}>"),
            0x71 => Spell(Join(reader, "variant{", "}", () => $"{reader.Name()}:{OptionalType(reader)}{Skip(reader.Byte(), "")}")),
            0x72 => Spell(Join(reader, "record{", "}", () => $"{reader.Name()}:{ValueType(reader)}")),
            >= 0x73 and <= 0x7f => Spell(Primitives[code - 0x73]),
            _ => throw WasmReader.Unknown("a type", code),
        });
    }

    /// <summary>Reads the type of an import or export, and adds it to this space if it declares a type.</summary>
    public (Sort Sort, WitType Type) ReadExtern(WasmReader reader, string name)
    {
        var sort = (Sort)reader.Byte();
        if (sort is Sort.Function or Sort.Instance)
            return (sort, reader.Item(Items));
        if (sort != Sort.Type)
            throw new UnfitException($"`{name}` is a module, a component or a value");
        Items.Add(reader.Byte() == 0 ? reader.Item(Items) : new WitType(name));
        return (sort, Items[^1]);
    }

    private static string Skip<T>(T _, string kept) => kept;

    private static string Join(WasmReader reader, string open, string close, Func<string> item)
    {
        var text = new StringBuilder(open);
        for (int i = 0, count = reader.Count(); i < count; i++)
        {
            var next = item();
            if (text.Length <= MaxTextLength)
                text.Append(i == 0 ? "" : ",").Append(next);
        }

        return text.Append(close).ToString();
    }

    private WitType ReadInstance(WasmReader reader)
    {
        Dictionary<string, WitType> functions = [], types = [];
        for (var count = reader.Count(); count > 0; count--)
        {
            switch (reader.Byte())
            {
                case 1:
                    ReadDefinition(reader);
                    break;
                case 2 when ((Sort)reader.Byte(), reader.Byte(), reader.Index()) is (Sort.Type, 2, <= 1 and var levels):
                    Items.Add(reader.Item(levels == 0 ? Items : outer!.Items));
                    break;
                case 4:
                    var name = reader.ExternName();
                    var (sort, type) = ReadExtern(reader, name);
                    (sort == Sort.Type ? types : functions)[name] = type;
                    break;
                case var code:
                    throw WasmReader.Unknown("a declaration", code);
            }
        }

        return new WitType("instance") { Functions = functions, Types = types };
    }

    private WitType Spell(string text)
    {
        if (((outer ?? this)._totalLength += text.Length + 64) > MaxTotalLength)
            throw new UnfitException("it has too many types");
        return new WitType(text.Length > MaxTextLength ? text[..MaxTextLength] + "…" : text);
    }

    private string ValueType(WasmReader reader) =>
        reader.Peek() is >= 0x73 and <= 0x7f ? Primitives[reader.Byte() - 0x73] : reader.Item(Items).Text ?? "?";

    private string OptionalType(WasmReader reader) => reader.Byte() == 0 ? "_" : ValueType(reader);

    private string Result(WasmReader reader) => reader.Byte() == 0 ? "->" + ValueType(reader)
        : reader.Byte() == 0 ? ""
        : throw new UnfitException("it has a function with named results");
}
