using System.Runtime.InteropServices;

namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>Any of the C API's <c>*_vec_t</c>.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct NativeVector
{
    public readonly nuint Count;
    public readonly void* Items;

    public Span<T> As<T>()
        where T : unmanaged => new(Items, checked((int)Count));
}

internal enum ExternKind : byte
{
    Function = 0,
    Memory = 3,
}

/// <summary><c>wasmtime_extern_t</c>: a function, table, memory or global of one store.</summary>
[StructLayout(LayoutKind.Explicit, Size = 32)]
internal struct Extern
{
    [FieldOffset(0)]
    public ExternKind Kind;

    [FieldOffset(8)]
    public StoreItem Item;
}

/// <summary>Room for any of the C API's references into a store, whose fields are private.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly struct StoreItem
{
    private readonly ulong _store;
    private readonly ulong _private1;
    private readonly ulong _private2;
}

/// <summary><c>wasmtime_component_func_t</c>.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly struct ComponentFunction
{
    private readonly StoreItem _item;
    private readonly ulong _private3;
}

/// <summary><c>wasmtime_val_raw_t</c>: an argument of a core function, and afterwards its result.</summary>
[StructLayout(LayoutKind.Explicit, Size = 16)]
internal struct RawValue
{
    [FieldOffset(0)]
    public uint U32;

    [FieldOffset(0)]
    public ulong U64;
}
