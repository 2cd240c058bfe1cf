using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace ProcessLib.Kit;

/// <summary>
/// Does pkit's writes in order, on a thread of its own. A write to a pipe that nobody reads never ends and cannot be cancelled, so no
/// other thread may make one. A write that has taken a second counts as stalled, and from then on almost nobody waits for it.
/// </summary>
/// <param name="reportLoss">Is told, in its turn, how many prints of whom were dropped.</param>
internal sealed class WriteQueue(Action<ProcessId, long> reportLoss)
{
    private const long MaxSourceSize = 256 << 10;
    private const long MaxSize = 16 << 20;
    private const int Overhead = 128;

    private static readonly TimeSpan Stall = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LastCall = TimeSpan.FromSeconds(3);

    private readonly object _gate = new();
    private readonly Queue<Item> _items = [];
    private readonly Dictionary<ProcessId, long> _sizes = [];
    private readonly Dictionary<ProcessId, long> _lost = [];
    private Thread? _writer;
    private long _size;
    private long? _writeStart;
    private long? _stopTime;

    // After the last call, a reader that is only slow counts too.
    private bool IsStalled => IsOlder(_writeStart, IsOlder(_stopTime, LastCall) ? Stall / 100 : Stall);

    /// <summary>Makes a write of pkit's own. Unless the output has stalled, it is done when this returns, or this throws.</summary>
    public void Run(Action write)
    {
        if (Thread.CurrentThread == _writer)
        {
            write();
            return;
        }

        var item = new Item(write, null, 0);
        lock (_gate)
        {
            Add(item);
            WaitWhile(() => !item.IsDone && !IsStalled);
        }

        if (item.Failure is { } failure)
            ExceptionDispatchInfo.Throw(failure);
    }

    /// <summary>
    /// Queues the showing of a print. A source that is far ahead of the reader waits, and loses prints once the output has stalled.
    /// A script waits on, as its prints are the result that the user asked for.
    /// </summary>
    public void Offer(Printout print, Action<Printout> show)
    {
        var (source, isScript) = (print.Source, print.Source.Name.All(char.IsAsciiDigit));
        lock (_gate)
        {
            WaitWhile(() => IsFull(source) && (!IsStalled || (isScript && _stopTime is null)));
            if (!IsFull(source))
                Add(new Item(() => show(print), source, print.Text.Length + Overhead));
            else if (_lost.TryAdd(source, 1))
                Add(new Item(() => reportLoss(source, TakeLoss(source)), null, 0));
            else
                _lost[source]++;
        }
    }

    /// <summary>Notes that pkit was told to stop, after which nothing waits long for a reader.</summary>
    public void Stop()
    {
        lock (_gate)
            _stopTime ??= Stopwatch.GetTimestamp();
    }

    /// <summary>Waits until all is written, however slow the reader, unless pkit is told to stop.</summary>
    public void Drain()
    {
        lock (_gate)
            WaitWhile(() => _items.Count > 0 && !(_stopTime is not null && IsStalled));
    }

    private static bool IsOlder(long? timestamp, TimeSpan age) => timestamp is { } start && Stopwatch.GetElapsedTime(start) > age;

    private bool IsFull(ProcessId source) => _size >= MaxSize || _sizes.GetValueOrDefault(source) >= MaxSourceSize;

    // A stall is the absence of an event, so the wait looks up now and then.
    private void WaitWhile(Func<bool> condition)
    {
        while (condition())
            Monitor.Wait(_gate, Stall / 10);
    }

    private long TakeLoss(ProcessId source)
    {
        lock (_gate)
            return _lost.Remove(source, out var count) ? count : 0;
    }

    private void Add(Item item)
    {
        _items.Enqueue(item);
        Count(item.Source, item.Size);
        if (_writer is null)
            (_writer = new Thread(WriteAll) { IsBackground = true, Name = "Output" }).Start();
        else if (_items.Count == 1)
            Monitor.PulseAll(_gate);
    }

    private void Count(ProcessId? source, long change)
    {
        _size += change;
        if (source is not null && (_sizes[source] = _sizes.GetValueOrDefault(source) + change) == 0)
            _sizes.Remove(source);
    }

    private void WriteAll()
    {
        for (var item = Next(null); item is not null; item = Next(item))
        {
            try
            {
                item.Write();
            }
            catch (Exception e)
            {
                // It goes to whoever waits. Nobody does for a print, which must not fail the process that made it.
                item.Failure = e;
            }
        }
    }

    /// <summary>Gives the write after the one that is <paramref name="done"/>, or null if the thread has been idle and is to end.</summary>
    private Item? Next(Item? done)
    {
        lock (_gate)
        {
            if (done is not null)
            {
                _items.Dequeue();
                Count(done.Source, -done.Size);
                (done.IsDone, _writeStart) = (true, null);
                Monitor.PulseAll(_gate);
            }

            if (_items.Count == 0)
                Monitor.Wait(_gate, Stall);
            if (_items.TryPeek(out var next))
                _writeStart = Stopwatch.GetTimestamp();
            else
                _writer = null;
            return next;
        }
    }

    private sealed record Item(Action Write, ProcessId? Source, long Size)
    {
        public bool IsDone { get; set; }

        public Exception? Failure { get; set; }
    }
}
