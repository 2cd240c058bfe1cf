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

    /// <summary>The expression <c>i32.const value</c>, for a value that is not negative.</summary>
    public WasmWriter Constant(int value)
    {
        Bytes(0x41);
        for (; value >= 0x40; value >>= 7)
            Bytes((byte)(value | 0x80));
        return Bytes((byte)value, 0x0b);
    }

    public WasmWriter Sized(ReadOnlySpan<byte> bytes) => Unsigned(bytes.Length).Bytes(bytes);

    public WasmWriter Name(string name) => Sized(Encoding.UTF8.GetBytes(name));

    public WasmWriter Section(byte id, ReadOnlySpan<byte> content) => Bytes(id).Sized(content);

    public WasmWriter Section(byte id, WasmWriter content) => Section(id, content.Written);

    public byte[] ToArray() => Written.ToArray();
}
