using System.Runtime.CompilerServices;

namespace ProcessLib.Channels;

/// <summary>The entries of a poll that may be ready, in turn, so that a wait costs nothing for idle channels.</summary>
internal sealed class ReadyQueue
{
    // Channels that are always ready must not keep the process from its mailbox.
    private const int MaxTurnsWithoutReceiving = 256;

    private readonly Func<bool> _hasNews;
    private PollEntry? _first;
    private PollEntry? _last;
    private bool _isWoken;
    private int _turns;
    private List<TaskCompletionSource>? _waiters;

    public ReadyQueue() => _hasNews = () => _isWoken;

    public ChannelHub Hub { get; } = ChannelHub.Of(ProcessContext.Current);

    /// <summary>How many channels the poll has. A loop also counts its timers and backlogs, which keep it going.</summary>
    public int Count { get; set; }

    public void Add<TState>(MessageChannel channel, TState state, Readiness interest, bool needsRoom = false)
    {
        ArgumentNullException.ThrowIfNull(channel);
        channel.CheckHeld();
        if (channel.Watcher is not null)
            throw new InvalidOperationException("The channel is in a poll or a loop already. Remove it from there first.");
        channel.Watcher = new PollEntry<TState>(this, channel, state) { Interest = interest, NeedsRoom = needsRoom };
        Count++;
        channel.Watcher.Notify();
    }

    public PollEntry? Find(MessageChannel channel)
    {
        ArgumentNullException.ThrowIfNull(channel);
        return channel.Watcher?.Queue == this ? channel.Watcher : null;
    }

    public bool Remove(MessageChannel channel)
    {
        var entry = Find(channel);
        entry?.Remove();
        return entry is not null;
    }

    /// <summary>Counts one fewer, which may end a loop.</summary>
    public void Release()
    {
        Count--;
        Wake();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Enqueue(PollEntry entry)
    {
        entry.IsQueued = true;
        if (_last is null)
            _first = entry;
        else
            _last.Next = entry;
        _last = entry;
        Wake();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Wake()
    {
        _isWoken = true;
        if (_waiters is { } waiters)
        {
            _waiters = null;
            Waiters.Release(waiters);
        }
    }

    /// <summary>Takes the next entry that is ready out of the queue. Its next <see cref="PollEntry.Notify"/> puts it at the back.</summary>
    public PollEntry? Next(out Readiness ready)
    {
        if (++_turns > MaxTurnsWithoutReceiving)
        {
            _turns = 0;
            Hub.CatchUp();
        }

        while (_first is { } entry)
        {
            if ((_first = entry.Next) is null)
                _last = null;
            else
                entry.Next = null;
            entry.IsQueued = false;
            var readiness = entry.Channel.Readiness;
            ready = readiness & entry.Interest;
            if (ready != Readiness.None && (!entry.NeedsRoom || readiness != Readiness.Readable || entry.Channel.IsStartup))
                return entry;
        }

        ready = Readiness.None;
        return null;
    }

    /// <summary>Runs the process's tasks and receives one message, unless a task makes a channel ready first.</summary>
    /// <returns>The message, if it was not for a channel or a task.</returns>
    public Message? Wait()
    {
        _isWoken = false;
        _turns = 0;
        return Hub.Process.Pump.Step(null, _hasNews);
    }

    public Task WaitAsync(CancellationToken cancellationToken)
    {
        _turns = 0;
        return Waiters.AddAsync(_waiters ??= [], cancellationToken);
    }
}
