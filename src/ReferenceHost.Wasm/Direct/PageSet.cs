using System.Runtime.InteropServices;

namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>
/// The pages of its memory that an instance used. The first use of each is a fault, and those are most of the cost of a start.
/// </summary>
internal sealed unsafe class PageSet(List<(int Offset, bool IsWritten)> pages)
{
    /// <summary>How much of a memory is looked at.</summary>
    public const int MostBytes = 32 << 20;

    // An instance that wrote more says little about how the next will start.
    private const int MostWrittenBytes = 2 << 20;

    // Bits of an entry of Linux's pagemap.
    private const ulong Present = 1ul << 63, Shared = 1ul << 61;

    public static PageSet Empty { get; } = new([]);

    /// <summary>Asks the system, and gives <see cref="Empty"/> if it does not say.</summary>
    public static PageSet Of(Span<byte> memory)
    {
        if (!OperatingSystem.IsLinux())
            return Empty;
        var size = Environment.SystemPageSize;
        var entries = new ulong[memory.Length / size];
        try
        {
            using var map = File.OpenHandle("/proc/self/pagemap");
            fixed (byte* start = memory)
                RandomAccess.Read(map, MemoryMarshal.AsBytes(entries.AsSpan()), (long)start / size * sizeof(ulong));
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return Empty;
        }

        List<(int Offset, bool IsWritten)> pages = [];
        for (var page = 0; page < entries.Length; page++)
        {
            if ((entries[page] & Present) != 0)
                pages.Add((page * size, (entries[page] & Shared) == 0));
        }

        return pages.Count(page => page.IsWritten) * size <= MostWrittenBytes ? new(pages) : Empty;
    }

    /// <summary>Takes the same faults in another instance's memory, and changes none of its bytes.</summary>
    public void Touch(Span<byte> memory)
    {
        TouchWritten(memory);
        foreach (var (offset, _) in pages)
        {
            if (offset < memory.Length)
                Volatile.Read(ref memory[offset]);
        }
    }

    /// <summary>
    /// Takes only the faults of writing. A read maps its neighbours as shared, and to write one of those later interrupts every core.
    /// </summary>
    public void TouchWritten(Span<byte> memory)
    {
        foreach (var (offset, isWritten) in pages)
        {
            if (isWritten && offset < memory.Length)
                Interlocked.Add(ref MemoryMarshal.AsRef<int>(memory[offset..]), 0);
        }
    }
}
