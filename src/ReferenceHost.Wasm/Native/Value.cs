using System.Runtime.InteropServices;
using System.Text;
using static ProcessLib.ReferenceHost.Wasm.Libwasmtime;

namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>
/// <c>wasmtime_component_val_t</c>. One that is built here owns memory from Wasmtime's allocator, and passes it on to the value or call
/// that it is given to. Every reader checks the kind, as the types come from the guest.
/// </summary>
[StructLayout(LayoutKind.Explicit, Size = 32)]
internal unsafe struct Value
{
    [FieldOffset(0)]
    private Kind _kind;

    [FieldOffset(8)]
    private ulong _number;

    [FieldOffset(8)]
    private NativeVector _vector;

    [FieldOffset(8)]
    private Value* _optionPayload;

    [FieldOffset(16)]
    private Value* _resultPayload;

    [FieldOffset(24)]
    private Value* _variantPayload;

    private enum Kind : byte
    {
        Bool = 0,
        U8 = 2,
        U32 = 6,
        U64 = 8,
        String = 12,
        List = 13,
        Record = 14,
        Tuple = 15,
        Variant = 16,
        Enum = 17,
        Option = 18,
        Result = 19,
        Resource = 21,
    }

    public readonly bool IsResource => _kind == Kind.Resource;

    public readonly bool AsBool => (byte)Expect(Kind.Bool)._number != 0;

    public readonly byte AsU8 => (byte)Expect(Kind.U8)._number;

    public readonly ulong AsU64 => Expect(Kind.U64)._number;

    public readonly nint AsResource => (nint)Expect(Kind.Resource)._number;

    public readonly ReadOnlySpan<byte> AsUtf8 => Expect(Kind.String)._vector.As<byte>();

    public readonly ReadOnlySpan<Value> AsList => Expect(Kind.List)._vector.As<Value>();

    public readonly Value? AsOption => Expect(Kind.Option)._optionPayload is null ? null : *_optionPayload;

    public readonly bool IsOk => (byte)Expect(Kind.Result)._number != 0;

    public readonly string Case => Encoding.UTF8.GetString(Expect(Kind.Variant)._vector.As<byte>());

    public readonly Value Payload => Expect(Kind.Variant)._variantPayload is null ? throw Mismatch() : *_variantPayload;

    /// <summary>An item of a tuple.</summary>
    public readonly Value this[int index] => (nuint)index < Expect(Kind.Tuple)._vector.Count
        ? _vector.As<Value>()[index]
        : throw Mismatch();

    /// <summary>A field of a record.</summary>
    public readonly Value this[string name]
    {
        get
        {
            foreach (var field in Expect(Kind.Record)._vector.As<Field>())
            {
                if (Ascii.Equals(field.Name.As<byte>(), name))
                    return field.Value;
            }

            throw Mismatch();
        }
    }

    public static Value Bool(bool value) => new() { _kind = Kind.Bool, _number = value ? 1u : 0u };

    public static Value U32(uint value) => new() { _kind = Kind.U32, _number = value };

    public static Value U64(ulong value) => new() { _kind = Kind.U64, _number = value };

    public static Value Resource(nint any) => new() { _kind = Kind.Resource, _number = (ulong)any };

    public static Value String(string text) => new() { _kind = Kind.String, _vector = Utf8(text) };

    public static Value Enum(string name) => new() { _kind = Kind.Enum, _vector = Utf8(name) };

    public static Value Variant(string name, Value? payload = null) =>
        new() { _kind = Kind.Variant, _vector = Utf8(name), _variantPayload = Box(payload) };

    public static Value Option(Value? payload) => new() { _kind = Kind.Option, _optionPayload = Box(payload) };

    public static Value Ok(Value? payload) => new() { _kind = Kind.Result, _number = 1, _resultPayload = Box(payload) };

    public static Value Error(Value payload) => new() { _kind = Kind.Result, _resultPayload = Box(payload) };

    public static Value Bytes(ReadOnlySpan<byte> bytes)
    {
        var list = new Value { _kind = Kind.List };
        wasmtime_component_vallist_new_uninit(&list._vector, (nuint)bytes.Length);
        var items = list._vector.As<Value>();
        for (var i = 0; i < items.Length; i++)
            items[i] = new Value { _kind = Kind.U8, _number = bytes[i] };
        return list;
    }

    public static Value List(params ReadOnlySpan<Value> items)
    {
        var list = new Value { _kind = Kind.List };
        wasmtime_component_vallist_new_uninit(&list._vector, (nuint)items.Length);
        items.CopyTo(list._vector.As<Value>());
        return list;
    }

    public static Value Tuple(params ReadOnlySpan<Value> items)
    {
        var tuple = new Value { _kind = Kind.Tuple };
        wasmtime_component_valtuple_new_uninit(&tuple._vector, (nuint)items.Length);
        items.CopyTo(tuple._vector.As<Value>());
        return tuple;
    }

    public static Value Record(params ReadOnlySpan<(string Name, Value Value)> fields)
    {
        var record = new Value { _kind = Kind.Record };
        wasmtime_component_valrecord_new_uninit(&record._vector, (nuint)fields.Length);
        for (var i = 0; i < fields.Length; i++)
            record._vector.As<Field>()[i] = new Field(Utf8(fields[i].Name), fields[i].Value);
        return record;
    }

    public static GuestFaultException Mismatch() =>
        new("It called an import with values of the wrong type. Rebuild it with the right WIT file.");

    private static Value* Box(Value? payload) => payload is { } value ? wasmtime_component_val_new(&value) : null;

    private static NativeVector Utf8(string text)
    {
        NativeVector vector;
        wasm_byte_vec_new_uninitialized(&vector, (nuint)Encoding.UTF8.GetByteCount(text));
        Encoding.UTF8.GetBytes(text, vector.As<byte>());
        return vector;
    }

    private readonly Value Expect(Kind kind) => _kind == kind ? this : throw Mismatch();

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Field(NativeVector Name, Value Value);
}
