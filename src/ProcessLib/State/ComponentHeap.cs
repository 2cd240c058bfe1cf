using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace ProcessLib;

/// <summary>Finds how much a component can still allocate. It cannot ask for its limit, so it tries.</summary>
internal sealed class ComponentHeap
{
    private const int BlockBytes = 2 << 20;

    // The last trial: what was in use, and how much more it got.
    private long _liveThen;
    private long _roomThen;

    /// <summary>What was in use after the last <see cref="Collect"/>.</summary>
    public long Live { get; private set; }

    /// <summary>Call it before a large allocation. The runtime fails one that does not fit, however much garbage there is.</summary>
    public void Collect()
    {
        GC.Collect();
        Live = GC.GetTotalMemory(forceFullCollection: false);
    }

    /// <summary>The most memory that so many bytes of objects take. Small ones lie in blocks, whose alignment wastes as much.</summary>
    public static long CostOf(long objectBytes) => objectBytes * 9 / 4;

    /// <summary>Whether there is room for so much beside <see cref="Live"/>.</summary>
    public bool HasRoom(long bytes)
    {
        if (bytes + CostOf(Math.Max(0, Live - _liveThen)) <= _roomThen)
            return true;

        // Asking for more saves the next few trials.
        (_liveThen, _roomThen) = (Live, Allocate(bytes + (bytes / 4)));
        Collect();
        return bytes <= _roomThen;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static unsafe long Allocate(long bytes)
    {
        var blocks = new byte[(bytes + BlockBytes - 1) / BlockBytes][];
        var count = 0;
        void* spare = null;
        try
        {
            // The collector keeps what it has taken, and the runtime ends the process if nothing is left for its own needs.
            spare = NativeMemory.Alloc(BlockBytes);
            for (; count < blocks.Length; count++)
                blocks[count] = new byte[BlockBytes];
        }
        catch (OutOfMemoryException)
        {
            // That is the answer.
        }

        NativeMemory.Free(spare);
        Array.Clear(blocks);
        return (long)count * BlockBytes;
    }
}
