using System.Buffers.Binary;
using ProcessLib.Build.Glue;

namespace ProcessLib.Build.Snapshots;

/// <summary>Zeroes what start-up left behind in the stack and in freed blocks. Zeros take no room in the file.</summary>
internal static class UnusedMemory
{
    // The heap is dlmalloc's, and starts where the stack does. A chunk's second word is its size, with flags in the low bits.
    private const int SizeOffset = 4;
    private const int Flags = 7;
    private const int InUse = 2;

    // A free chunk begins with its links in a list or a tree.
    private const int FreeHeaderLength = 32;

    public static void Clear(Span<byte> image)
    {
        image[RuntimeModule.StackEnd..RuntimeModule.StackBase].Clear();
        for (var chunk = image[RuntimeModule.StackBase..]; ;)
        {
            var head = BinaryPrimitives.ReadInt32LittleEndian(chunk[SizeOffset..]);
            var size = head & ~Flags;

            // The heap ends in a marker that is no chunk.
            if (size == 0 || size + FreeHeaderLength > chunk.Length)
                return;
            if ((head & InUse) == 0 && size > FreeHeaderLength)
                chunk[FreeHeaderLength..size].Clear();
            chunk = chunk[size..];
        }
    }
}
