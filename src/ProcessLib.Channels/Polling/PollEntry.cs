using System.Runtime.CompilerServices;

namespace ProcessLib.Channels;

/// <summary>A channel's place in a poll.</summary>
internal class PollEntry(ReadyQueue queue, MessageChannel channel)
{
    public ReadyQueue Queue { get; } = queue;

    public MessageChannel Channel { get; } = channel;

    /// <summary>None, once it has been removed.</summary>
    public Readiness Interest { get; set; }

    /// <summary>Whether it is passed over while a reply would find the channel full.</summary>
    public bool NeedsRoom { get; init; }

    public bool IsQueued { get; set; }

    public PollEntry? Next { get; set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Notify()
    {
        if (!IsQueued)
            Queue.Enqueue(this);
    }

    public void Remove()
    {
        (Channel.Watcher, Interest) = (null, Readiness.None);
        Queue.Release();
    }
}

internal sealed class PollEntry<TState>(ReadyQueue queue, MessageChannel channel, TState state) : PollEntry(queue, channel)
{
    public TState State { get; } = state;
}
