using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace ProcessLib.ReferenceHost;

/// <summary>CRC-32C, for cached code and for recordings. Processors compute it at the speed of a copy.</summary>
internal static class Checksum
{
    public static uint Of(ReadOnlySpan<byte> bytes) => ~Add(uint.MaxValue, bytes);

    // It runs over megabytes once, at start-up, before tiered compilation would get to it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static uint Add(uint sum, ReadOnlySpan<byte> bytes)
    {
        foreach (var word in MemoryMarshal.Cast<byte, ulong>(bytes))
            sum = BitOperations.Crc32C(sum, word);
        foreach (var last in bytes[^(bytes.Length % sizeof(ulong))..])
            sum = BitOperations.Crc32C(sum, last);
        return sum;
    }
}
