using System.Buffers;
using System.Text;

namespace ProcessLib.Build.Wasm;

/// <summary>Writes the binary format.</summary>
internal sealed class WasmWriter
{
    private readonly ArrayBufferWriter<byte> _bytes = new();

    public ReadOnlySpan<byte> Written => _bytes.WrittenSpan;

    public static WasmWriter Module() => new WasmWriter().Bytes("\0asm\x01\0\0\0"u8);

    public WasmWriter Bytes(params ReadOnlySpan<byte> bytes)
    {
        _bytes.Write(bytes);
        return this;
    }

    public WasmWriter Unsigned(int value)
    {
        for (; value >= 0x80; value >>= 7)
            Bytes((byte)(value | 0x80));
        return Bytes((byte)value);
    }

    /// <summary>An instruction that takes an index or a depth.</summary>
    public WasmWriter Op(byte code, int operand) => Bytes(code).Unsigned(operand);

    /// <summary>The instruction <c>i32.const value</c>, for a value that is not negative.</summary>
    public WasmWriter Push(int value)
    {
        Bytes(Wasm.Op.Constant);
        for (; value >= 0x40; value >>= 7)
            Bytes((byte)(value | 0x80));
        return Bytes((byte)value);
    }

    /// <summary>An expression that only pushes the value.</summary>
    public WasmWriter Constant(int value) => Push(value).Bytes(Wasm.Op.End);

    /// <summary>A count, and then the items.</summary>
    public WasmWriter List<T>(IEnumerable<T> items, Action<WasmWriter, T> write)
    {
        var all = items.ToList();
        Unsigned(all.Count);
        all.ForEach(item => write(this, item));
        return this;
    }

    public WasmWriter Sized(ReadOnlySpan<byte> bytes) => Unsigned(bytes.Length).Bytes(bytes);

    public WasmWriter Name(string name) => Sized(Encoding.UTF8.GetBytes(name));

    public WasmWriter Section(byte id, ReadOnlySpan<byte> content) => Bytes(id).Sized(content);

    public WasmWriter Section(byte id, WasmWriter content) => Section(id, content.Written);

    public byte[] ToArray() => Written.ToArray();
}
