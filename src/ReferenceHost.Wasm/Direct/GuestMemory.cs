using static ProcessLib.ReferenceHost.Wasm.Libwasmtime;

namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>How few calls of its allocator a guest can do with.</summary>
internal enum Allocation
{
    /// <summary>One for every string and list, as the canonical ABI has it.</summary>
    Each,

    /// <summary>None for the empty ones, which the guest never frees.</summary>
    NonEmpty,

    /// <summary>Small ones may share a block, as the guest frees no single one.</summary>
    Arena,
}

/// <summary>
/// A guest's linear memory, reached only through checked spans. It grows but never moves, so a span lasts for a whole call.
/// </summary>
internal abstract unsafe class GuestMemory(Allocation allocation)
{
    private const int BlockBytes = 512;

    private byte* _start;
    private ulong _knownSize;
    private uint _next;
    private uint _blockLeft;

    /// <summary>Forgets the latest block, which the guest may have freed since.</summary>
    public void BeginCall() => _blockLeft = 0;

    public Span<byte> At(uint pointer, long length, uint alignment = 1)
    {
        if (pointer + (ulong)length > _knownSize || length > int.MaxValue || (pointer & (alignment - 1)) != 0)
            Recheck(pointer, length, alignment);
        return new Span<byte>(_start + pointer, (int)length);
    }

    /// <summary>The memory as it is now, up to <paramref name="most"/> bytes.</summary>
    public Span<byte> First(int most) => At(0, (long)Math.Min(Locate(out _), (ulong)most));

    /// <summary>Gets room from the guest's allocator.</summary>
    public Span<byte> Allocate(int length, uint alignment, out uint pointer)
    {
        if (length == 0 && allocation != Allocation.Each)
        {
            pointer = alignment;
            return default;
        }

        if (allocation != Allocation.Arena || length > BlockBytes / 2)
            return At(pointer = Reallocate(length, alignment), length, alignment);

        var rounded = (uint)(length + 7) & ~7u;
        if (rounded > _blockLeft)
            (_next, _blockLeft) = (Reallocate(BlockBytes, 8), BlockBytes);
        pointer = _next;
        (_next, _blockLeft) = (_next + rounded, _blockLeft - rounded);
        return At(pointer, length, alignment);
    }

    protected abstract ulong Locate(out byte* start);

    protected abstract uint Reallocate(int length, uint alignment);

    private void Recheck(uint pointer, long length, uint alignment)
    {
        _knownSize = Locate(out _start);
        if (pointer + (ulong)length > _knownSize)
            throw new GuestFaultException(
                $"It used a bad pointer: {length} bytes at 0x{pointer:x} are outside its memory of {_knownSize} bytes.");
        if (length > int.MaxValue)
            throw new GuestFaultException("It passed 2 GiB or more in one piece. Send the data in parts.");
        if ((pointer & (alignment - 1)) != 0)
            throw new GuestFaultException($"It used a bad pointer: 0x{pointer:x} is not aligned to {alignment} bytes.");
    }
}

/// <summary>The memory and allocator of a Wasmtime instance.</summary>
internal sealed unsafe class WasmtimeMemory(nint context, Allocation allocation) : GuestMemory(allocation)
{
    private StoreItem? _memory;

    public StoreItem? Realloc { get; set; }

    public static void Call(nint context, StoreItem function, RawValue* values, int count)
    {
        nint trap = 0;
        var error = wasmtime_func_call_unchecked(context, &function, values, (nuint)count, &trap);
        NativeError.Check(error, trap);
    }

    public static GuestFaultException TooEarly() => new("It called an import before its memory and allocator existed.");

    public void Attach(StoreItem memory) => _memory = memory;

    public uint CallRealloc(StoreItem realloc, int length, uint alignment)
    {
        var values = stackalloc RawValue[4];
        (values[0].U64, values[1].U64, values[2].U64, values[3].U64) = (0, 0, alignment, (uint)length);
        Call(context, realloc, values, 4);
        return values[0].U32;
    }

    protected override ulong Locate(out byte* start)
    {
        var memory = _memory ?? throw TooEarly();
        start = wasmtime_memory_data(context, memory);
        return wasmtime_memory_data_size(context, memory);
    }

    protected override uint Reallocate(int length, uint alignment) => CallRealloc(Realloc ?? throw TooEarly(), length, alignment);
}
