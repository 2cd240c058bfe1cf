namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>A core module inside a component: the little that linking needs to know of it. Wasmtime validates the rest.</summary>
internal sealed class CoreModule
{
    private const int PageBytes = 64 << 10;

    // Wasmtime maps a memory image copy-on-write if it spans less than this, or is at least half full.
    private const int AlwaysMappedSpan = 16 << 20;
    private const int LargestPaddedSpan = 96 << 20;
    private const int SmallestPaddedData = 256 << 10;

    private readonly Range _dataSection;
    private readonly bool _namesSegments;
    private ReadOnlyMemory<byte> _data;

    public CoreModule(ReadOnlyMemory<byte> bytes)
    {
        Bytes = bytes;
        var file = new WasmReader(bytes);
        foreach (var (id, body, start) in file.Sections())
        {
            var reader = new WasmReader(body);
            for (var count = id is 2 or 5 or 7 ? reader.Count() : 0; count > 0; count--)
            {
                if (id == 2)
                    ReadImport(reader);
                else if (id == 5)
                    MemorySizes.Add(ReadLimits(reader) * PageBytes);
                else if ((reader.Sized(), reader.Byte(), reader.Index()) is (var name, 0, _))
                    IsReactor |= name.Span.SequenceEqual("_initialize"u8);
            }

            if (id == 11)
                (_data, _dataSection) = (body, start..file.Position);
            HasStart |= id == 8;
            _namesSegments |= id == 12;
        }
    }

    public ReadOnlyMemory<byte> Bytes { get; private set; }

    public List<(string Module, string Name)> Imports { get; } = [];

    /// <summary>The initial bytes of each memory that it defines.</summary>
    public List<long> MemorySizes { get; } = [];

    /// <summary>Whether it exports <c>_initialize</c>, which must run before anything else.</summary>
    public bool IsReactor { get; }

    /// <summary>Whether instantiating it runs a function of its own.</summary>
    public bool HasStart { get; }

    public void ForgetBytes() => (Bytes, _data) = (default, default);

    /// <summary>
    /// The module with a large, sparse memory image merged into one segment, so that instances share its pages and do not each
    /// copy it. Any other module comes back as it is.
    /// </summary>
    public ReadOnlyMemory<byte> Padded()
    {
        if (MemorySizes.Count != 1 || _namesSegments || _data.Length < SmallestPaddedData || ReadSegments() is not { Count: > 1 } segments)
            return Bytes;
        var first = segments.Min(segment => segment.Offset);
        var end = segments.Max(segment => segment.Offset + segment.Bytes.Length);
        var span = end - first;
        if (span is < AlwaysMappedSpan or > LargestPaddedSpan || end > Math.Min(MemorySizes[0], int.MaxValue)
            || _data.Length > span * 3 / 4)
            return Bytes;

        byte[] head = [1, 0, 0x41, .. Leb(first), 0x0b, .. Leb(span)];
        byte[] before = [.. Bytes.Span[.._dataSection.Start], 11, .. Leb(head.Length + span), .. head];
        var after = Bytes[_dataSection.End..];
        var padded = new byte[before.Length + span + after.Length];
        before.CopyTo(padded, 0);
        foreach (var (offset, bytes) in segments)
            bytes.CopyTo(padded.AsMemory(before.Length + (int)(offset - first)));
        after.CopyTo(padded.AsMemory(^after.Length));
        return padded;
    }

    // Five bytes hold any non-negative int, whether it is read as signed or not.
    private static byte[] Leb(long value) =>
        [.. Enumerable.Range(0, 5).Select(i => (byte)(((value >> (7 * i)) & 0x7f) | (i < 4 ? 0x80L : 0)))];

    private static long ReadLimits(WasmReader reader)
    {
        var flags = reader.Byte();
        var minimum = flags <= 1 ? reader.Number() : throw WasmReader.Unknown("a memory or table", flags);
        if (flags == 1)
            reader.Number();
        return minimum;
    }

    private static void SkipValueType(WasmReader reader)
    {
        if (reader.Byte() is 0x63 or 0x64)
            reader.Number();
    }

    private void ReadImport(WasmReader reader)
    {
        Imports.Add((reader.Name(), reader.Name()));
        switch (reader.Byte())
        {
            case 0:
                reader.Index();
                break;
            case 1:
                SkipValueType(reader);
                ReadLimits(reader);
                break;
            case 2:
                ReadLimits(reader);
                break;
            case 3:
                SkipValueType(reader);
                reader.Byte();
                break;
            case var kind:
                throw WasmReader.Unknown("a core import", kind);
        }
    }

    /// <summary>The data segments, or null unless each is active, in memory 0, at a constant offset.</summary>
    private List<(long Offset, ReadOnlyMemory<byte> Bytes)>? ReadSegments()
    {
        var reader = new WasmReader(_data);
        List<(long, ReadOnlyMemory<byte>)> segments = [];
        for (var count = reader.Count(); count > 0; count--)
        {
            if (reader.Byte() != 0 || reader.Byte() != 0x41 || reader.Number(signed: true) is not (>= 0 and var offset)
                || reader.Byte() != 0x0b)
                return null;
            segments.Add((offset, reader.Sized()));
        }

        return segments;
    }
}
