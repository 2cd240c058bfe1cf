using ProcessLib.Build.Wasm;

namespace ProcessLib.Build.Snapshots;

/// <summary>Writes a module that only defines a memory and its content.</summary>
internal static class MemoryModule
{
    public const int PageSize = 1 << 16;

    // The runtime keeps addresses in signed integers.
    private const int MaxPages = 32768;

    // Engines allow 100,000.
    private const int MaxSegments = 50_000;

    public static byte[] FromImage(ReadOnlySpan<byte> image)
    {
        // A run of zeros is left out if it is longer than a segment's header, unless that makes too many segments.
        for (var gap = new byte[16]; ; gap = new byte[gap.Length * 2])
        {
            var segments = new WasmWriter();
            var count = 0;
            for (var at = 0; image[at..].IndexOfAnyExcept((byte)0) is var zeros and >= 0; count++)
            {
                at += zeros;
                var length = image[at..].IndexOf(gap) is var end and >= 0 ? end : image.Length - at;
                segments.Bytes(0).Constant(at).Sized(image.Slice(at, length));
                at += length;
            }

            if (count <= MaxSegments)
                return FromData((image.Length + PageSize - 1) / PageSize, new WasmWriter().Unsigned(count).Bytes(segments.Written).Written);
        }
    }

    public static byte[] FromData(int pages, ReadOnlySpan<byte> dataSection) => WasmWriter.Module()
        .Section(SectionId.Memory, new WasmWriter().Bytes(1, 1).Unsigned(pages).Unsigned(MaxPages))
        .Section(SectionId.Export, new WasmWriter().Bytes(1).Name("memory").Bytes(2, 0))
        .Section(SectionId.Data, dataSection)
        .ToArray();
}
