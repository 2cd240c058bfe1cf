using System.Runtime.CompilerServices;
using System.Threading.Channels;

namespace ProcessLib.Channels;

/// <summary>
/// One end of a two-way, ordered and bounded channel. Sending and receiving never wait for the other end; <see cref="Poll{TState}"/> does.
/// Disposing closes it, and sending it in a message moves it to the receiver.
/// </summary>
[WireConverter(typeof(MessageChannelConverter))]
public sealed partial class MessageChannel : IDisposable
{
    /// <summary>A direction is full when it has so many messages that were not taken.</summary>
    public const int Capacity = 64;

    /// <summary>A direction is also full when those messages have so many bytes. The last may pass the mark.</summary>
    public const int ByteCapacity = 256 << 10;

    /// <summary>The most bytes of JSON or <see cref="Data"/> in one message.</summary>
    public const int MaxMessageBytes = 1 << 20;

    // Only the start-up channel has this. It has no other end: the broker's introductions are put here.
    private readonly Queue<Connect>? _clients;
    private string? _whyGone;
    private List<TaskCompletionSource>? _waiters;
    private MessageReader? _reader;
    private MessageWriter? _writer;

    internal MessageChannel(ChannelHub hub, long key) => (Hub, Key) = (hub, key);

    /// <summary>Makes a start-up channel.</summary>
    internal MessageChannel(ChannelHub hub) => (Hub, _clients, _isRetired) = (hub, new(), true);

    /// <summary>What it is ready for, by the messages that this process has received so far.</summary>
    public Readiness Readiness
    {
        get
        {
            if (_whyGone is not null)
                return Readiness.Closed;
            if (_clients is not null)
                return _clients.Count > 0 ? Readiness.Readable : Readiness.None;
            var readable = _inbox.IsEmpty && (_calls is null || !_calls.HasKept) ? Readiness.None : Readiness.Readable;
            if (_isPeerClosed)
                return readable | Readiness.Closed;
            return _unread.IsFull ? readable : readable | Readiness.Writable;
        }
    }

    /// <summary>The receiving side, for async code. It completes when either end has closed.</summary>
    public ChannelReader<IChannelMessage> Reader => _reader ??= new(this);

    /// <summary>The sending side, for async code. Completing it closes the channel, in both directions.</summary>
    public ChannelWriter<IChannelMessage> Writer => _writer ??= new(this);

    internal ChannelHub Hub { get; }

    /// <summary>What this process and the broker call it.</summary>
    internal long Key { get; }

    internal PollEntry? Watcher { get; set; }

    internal bool IsGone => _whyGone is not null;

    internal bool IsStartup => _clients is not null;

    /// <summary>Sends a message, unless the channel is full or closed. The channels in a message move only if it is sent.</summary>
    /// <exception cref="ArgumentException">The message is too large, or its type is not in the app's spec.</exception>
    /// <exception cref="ObjectDisposedException">This end, or one in the message, was closed or moved.</exception>
    public ChannelStatus Send(IChannelMessage message)
    {
        var status = Offer(message);
        return status == ChannelStatus.Full && Hub.CatchUp() ? Offer(message) : status;
    }

    /// <summary>Takes the oldest message. It is null unless the status is <see cref="ChannelStatus.Ok"/>.</summary>
    /// <exception cref="ObjectDisposedException">This end was closed or moved.</exception>
    public ChannelStatus Receive(out IChannelMessage? message)
    {
        var status = Take(out message);
        return status == ChannelStatus.Empty && Hub.CatchUp() ? Take(out message) : status;
    }

    /// <summary>
    /// Closes this end. The other still gets what was sent or posted. Channels in messages that this end has not taken are closed too.
    /// </summary>
    public void Dispose()
    {
        if (_whyGone is not null)
            return;
        Hub.Process.Own();
        if (Backlog is null)
            Retire();
        else
            Backlog.Linger();
        LetGo("This channel was closed.");
        while (_clients?.Count > 0)
            _clients.Dequeue().Channel.Dispose();
    }

    /// <summary>As <see cref="Send"/>, without looking in the mailbox.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal ChannelStatus Offer(IChannelMessage message)
    {
        ArgumentNullException.ThrowIfNull(message);
        CheckHeld();
        if (_isPeerClosed || _clients is not null)
            return ChannelStatus.Closed;
        if (_unread.IsFull)
            return ChannelStatus.Full;
        var frame = Hub.Codec.Encode(message, this);
        _unread.Add(frame);
        Transmit(frame, FrameKind.Message, _unread.End - 1);
        return ChannelStatus.Ok;
    }

    /// <summary>As <see cref="Receive"/>, without looking in the mailbox.</summary>
    internal ChannelStatus Take(out IChannelMessage? message)
    {
        CheckHeld();
        if (_calls is not null && _calls.HasKept)
        {
            message = TakeKept(_calls);
            return ChannelStatus.Ok;
        }

        if (_inbox.IsEmpty)
        {
            message = _clients?.Count > 0 ? _clients.Dequeue() : null;
            return message is not null ? ChannelStatus.Ok : _isPeerClosed ? ChannelStatus.Closed : ChannelStatus.Empty;
        }

        var frame = _inbox.Take();
        _owedBytes += frame.Length;
        message = Hub.Codec.Decode(frame, this);
        if (_isPeerClosed)
            RetireIfDone();
        else
            CreditIfDue();
        if (_waiters is not null)
            Changed();
        return ChannelStatus.Ok;
    }

    internal void Introduce(Connect client)
    {
        if (_whyGone is not null)
            client.Channel.Dispose();
        else
            _clients!.Enqueue(client);
        Changed();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void CheckHeld()
    {
        Hub.Process.Own();
        if (_whyGone is not null)
            throw new ObjectDisposedException(nameof(MessageChannel), _whyGone);
    }

    /// <summary>Waits until its readiness may have changed.</summary>
    internal Task WhenChanged(CancellationToken cancellationToken) => Waiters.AddAsync(_waiters ??= [], cancellationToken);

    private void LetGo(string why)
    {
        _whyGone = why;
        _inbox.Clear();
        Watcher?.Remove();
        Changed();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Changed()
    {
        if (_hasQueues)
            Advance();
        Watcher?.Notify();
        if (_waiters is { } waiters)
        {
            _waiters = null;
            Waiters.Release(waiters);
        }
    }
}
