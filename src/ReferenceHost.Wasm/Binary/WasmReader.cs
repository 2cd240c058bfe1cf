using System.Text;

namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>Reads the Wasm binary format from bytes that nobody has validated. It throws only <see cref="UnfitException"/>.</summary>
internal sealed class WasmReader(ReadOnlyMemory<byte> bytes)
{
    public const int HeaderLength = 8;

    private const int MaxNameLength = 1000;

    // More entries than a real section has. Each costs far more as objects than it does in the file.
    private const int MaxCount = 100_000;

    public int Position { get; private set; }

    public bool AtEnd => Position == bytes.Length;

    public static UnfitException Unknown(string what, int code) => new($"it has {what} of an unknown kind (0x{code:x2})");

    public byte Peek() => AtEnd ? throw Truncated() : bytes.Span[Position];

    public byte Byte() => Take(1).Span[0];

    public ReadOnlyMemory<byte> Take(int count)
    {
        if (count > bytes.Length - Position)
            throw Truncated();
        Position += count;
        return bytes.Slice(Position - count, count);
    }

    /// <summary>A LEB128 number of up to 35 bits.</summary>
    public long Number(bool signed = false)
    {
        long value = 0;
        for (var shift = 7; shift <= 35; shift += 7)
        {
            var next = Byte();
            value |= (long)(next & 0x7f) << (shift - 7);
            if (next < 0x80)
                return signed && next >= 0x40 ? value | (-1L << shift) : value;
        }

        throw new UnfitException("it has a number that is too long");
    }

    public int Index() => (int)Math.Min(Number(), int.MaxValue);

    public int Count() => Index() is var count and <= MaxCount ? count : throw new UnfitException("it has a list that is too long");

    public ReadOnlyMemory<byte> Sized() => Take(Index());

    public string Name() => Sized() is { Length: <= MaxNameLength } name
        ? Encoding.UTF8.GetString(name.Span)
        : throw new UnfitException("it has a name that is too long");

    /// <summary>The name of a component's import or export.</summary>
    public string ExternName() => Byte() is var form and > 1 ? throw Unknown("a name", form) : Name();

    /// <summary>The item of an index space that the next number names.</summary>
    public T Item<T>(IReadOnlyList<T> space) =>
        Index() is var index && index < space.Count ? space[index] : throw new UnfitException("it has an index that is out of range");

    /// <summary>The sections after the header, each with the place where its id stands.</summary>
    public IEnumerable<(byte Id, ReadOnlyMemory<byte> Body, int Start)> Sections()
    {
        Take(HeaderLength);
        while (!AtEnd)
        {
            var start = Position;
            yield return (Byte(), Sized(), start);
        }
    }

    private static UnfitException Truncated() => new("it ends in the middle of a section");
}
