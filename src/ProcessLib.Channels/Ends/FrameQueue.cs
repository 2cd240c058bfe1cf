using System.Runtime.CompilerServices;

namespace ProcessLib.Channels;

/// <summary>
/// One direction's frames that were not taken yet, by their numbers. Its owner keeps it within <see cref="MessageChannel.Capacity"/>.
/// </summary>
internal sealed class FrameQueue
{
    // The capacity is a power of two.
    private const int Mask = MessageChannel.Capacity - 1;

    // A struct, as storing into an array of references checks the type.
    private readonly Slot[] _slots = new Slot[MessageChannel.Capacity];

    /// <summary>The number of the oldest frame, which is how many have been taken since the channel was made.</summary>
    public long First { get; private set; }

    /// <summary>The number that the next frame will have.</summary>
    public long End { get; private set; }

    public int Bytes { get; private set; }

    public bool IsEmpty => First == End;

    public bool IsFull
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => End - First >= MessageChannel.Capacity || Bytes >= MessageChannel.ByteCapacity;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(byte[] frame)
    {
        _slots[(int)End++ & Mask].Frame = frame;
        Bytes += frame.Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public byte[] Take()
    {
        ref var slot = ref _slots[(int)First++ & Mask];
        var frame = slot.Frame;
        slot = default;
        Bytes -= frame.Length;
        return frame;
    }

    public void Clear()
    {
        while (!IsEmpty)
            Take();
    }

    /// <summary>Fills a new queue with what an end brought along.</summary>
    public void Restore(long first, byte[][] frames)
    {
        First = End = first;
        foreach (var frame in frames)
            Add(frame);
    }

    public byte[][] ToArray()
    {
        var frames = new byte[End - First][];
        for (var i = 0; i < frames.Length; i++)
            frames[i] = _slots[(int)(First + i) & Mask].Frame;
        return frames;
    }

    private struct Slot
    {
        public byte[] Frame;
    }
}
