using System.Text;

namespace ProcessLib.Build.Wasm;

/// <summary>Reads the binary format of the files that the build ships or makes itself.</summary>
internal sealed class WasmReader(ReadOnlyMemory<byte> bytes)
{
    /// <summary>The length of the magic number and version that open a module or a component.</summary>
    public const int HeaderLength = 8;

    public ReadOnlyMemory<byte> Rest { get; private set; } = bytes;

    public static IEnumerable<(byte Id, ReadOnlyMemory<byte> Content)> Sections(byte[] file)
    {
        var reader = new WasmReader(file.AsMemory(HeaderLength));
        while (!reader.Rest.IsEmpty)
            yield return (reader.Byte(), reader.Sized());
    }

    public byte Byte() => Take(1).Span[0];

    public int Unsigned()
    {
        var value = 0;
        for (var shift = 0; ; shift += 7)
        {
            var next = Byte();
            value |= (next & 0x7f) << shift;
            if (next < 0x80)
                return value;
        }
    }

    public string Name() => Encoding.UTF8.GetString(Sized().Span);

    /// <summary>The expression <c>i32.const value</c>, for a value that is not negative.</summary>
    public int Constant() => (Byte(), Unsigned(), Byte()).Item2;

    public void SkipNumbers(int count)
    {
        for (; count > 0; count--)
            Take(Rest.Span.IndexOfAnyInRange((byte)0, (byte)0x7f) + 1);
    }

    /// <summary>Reads a count, and has so many items read.</summary>
    public void Each(Action readItem)
    {
        for (var left = Unsigned(); left > 0; left--)
            readItem();
    }

    public ReadOnlyMemory<byte> Sized() => Take(Unsigned());

    public ReadOnlyMemory<byte> Take(int length)
    {
        var taken = Rest[..length];
        Rest = Rest[length..];
        return taken;
    }
}
