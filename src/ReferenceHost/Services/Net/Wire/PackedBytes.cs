using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// Bodies and blobs as arrays of integers, where a marker stands before each byte from 128 up (ENC-1). All bulk data passes here,
/// so it goes eight bytes at a time: their high bits pick a shuffle that adds or removes the markers.
/// </summary>
internal static class PackedBytes
{
    private const int Step = 8;

    private static readonly Vector128<byte>[] Spreads = [.. Enumerable.Range(0, 1 << Step).Select(Spread)];

    // The ninth bit of the index says that the step before ended in a marker.
    private static readonly byte[] Markers = [.. Enumerable.Range(0, 2 << Step).Select(FindMarkers)];
    private static readonly Vector128<byte>[] Gathers = [.. Enumerable.Range(0, 1 << Step).Select(Gather)];

    private static bool IsVectorized => Vector128.IsHardwareAccelerated && BitConverter.IsLittleEndian;

    public static void Write(PackWriter writer, ReadOnlySpan<byte> bytes)
    {
        var whole = IsVectorized ? bytes.Length - (bytes.Length % Step) : 0;
        var written = AddMarkers(bytes[..whole], writer.Array(bytes.Length).Room(2 * bytes.Length));
        writer.Length += written;
        writer.Items(bytes[whole..]);
    }

    public static byte[] Read(ref PackReader reader)
    {
        if (reader.IsAtBinary)
            return reader.Bytes();
        var bytes = GC.AllocateUninitializedArray<byte>(reader.Array());
        var (read, written) = IsVectorized ? RemoveMarkers(reader.Rest, bytes) : (0, 0);
        reader.Position += read;
        reader.Items(bytes.AsSpan(written));
        return bytes;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int AddMarkers(ReadOnlySpan<byte> input, Span<byte> output)
    {
        var spreads = Spreads;
        var written = 0;
        foreach (var word in MemoryMarshal.Cast<byte, ulong>(input))
        {
            var bytes = Vector128.Create(word, PackWriter.UInt8).AsByte();
            var high = bytes.ExtractMostSignificantBits() & 0xff;
            Vector128.ShuffleNative(bytes, spreads[high]).CopyTo(output[written..]);
            written += Step + BitOperations.PopCount(high);
        }

        return written;
    }

    /// <summary>Stops between two items: near the end of either span, or before an integer of another form.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (int Read, int Written) RemoveMarkers(ReadOnlySpan<byte> input, Span<byte> output)
    {
        var (markersOf, gathers) = (Markers, Gathers);
        var (read, written, carry) = (0, 0, 0u);
        for (; read <= input.Length - Step && written <= output.Length - Step; read += Step)
        {
            var bytes = Vector128.CreateScalar(MemoryMarshal.Read<ulong>(input[read..])).AsByte();
            uint markers = markersOf[bytes.ExtractMostSignificantBits() | (carry << Step)];
            if ((markers & ~Vector128.Equals(bytes, Vector128.Create(PackWriter.UInt8)).ExtractMostSignificantBits()) != 0)
                break;
            MemoryMarshal.Write(output[written..], Vector128.ShuffleNative(bytes, gathers[markers]).AsUInt64().ToScalar());
            written += Step - BitOperations.PopCount(markers);
            carry = markers >> (Step - 1);
        }

        return (read - (int)carry, written);
    }

    private static Vector128<byte> Spread(int high) =>
        ShuffleOf(Enumerable.Range(0, Step).SelectMany(i => IsSet(high, i) ? [Step, i] : new[] { i }));

    private static Vector128<byte> Gather(int markers) => ShuffleOf(Enumerable.Range(0, Step).Where(i => !IsSet(markers, i)));

    private static byte FindMarkers(int high)
    {
        var (markers, wasMarker) = (0, IsSet(high, Step));
        for (var i = 0; i < Step; i++)
        {
            wasMarker = !wasMarker && IsSet(high, i);
            markers |= wasMarker ? 1 << i : 0;
        }

        return (byte)markers;
    }

    private static Vector128<byte> ShuffleOf(IEnumerable<int> sources)
    {
        var lanes = new byte[Vector128<byte>.Count];
        foreach (var (lane, source) in sources.Index())
            lanes[lane] = (byte)source;
        return Vector128.Create(lanes);
    }

    private static bool IsSet(int bits, int index) => ((bits >> index) & 1) != 0;
}
