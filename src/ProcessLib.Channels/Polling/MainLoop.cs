using System.Collections;

namespace ProcessLib.Channels;

/// <summary>A message that a <see cref="MainLoop{TState}"/> received.</summary>
/// <param name="Message">The message, or <see cref="ChannelClosed"/>.</param>
/// <param name="State">What its channel was added with.</param>
/// <param name="Sender">Its channel, on which to reply.</param>
public readonly record struct LoopEvent<TState>(IChannelMessage Message, TState State, MessageChannel Sender);

/// <summary>
/// Yields the messages of its channels, which take turns, until it has no channel, timer or waiting post left. When the other end
/// of one closes, it yields <see cref="ChannelClosed"/> and drops the channel.
/// </summary>
/// <typeparam name="TState">What the app keeps with each channel.</typeparam>
public sealed class MainLoop<TState> : IEnumerable<LoopEvent<TState>>
{
    private const Readiness Interest = Readiness.Readable | Readiness.Closed;

    private readonly ReadyQueue _queue = new();

    // Whether its channel has more is asked after the message is handled, so that a reply does not wait for that.
    private PollEntry? _served;
    private Queue<LoopTimer>? _dueTimers;

    /// <summary>Takes the process's other messages, those of <see cref="ProcessContext.Receive"/>. By default they are dropped.</summary>
    public Action<Message>? OnOtherMessage { get; set; }

    /// <summary>
    /// How much memory the posts that wait may take, for all channels together. The default is 16 MiB. Past it, the loop closes the
    /// channel that has the most, and prints so.
    /// </summary>
    public long MaxPostedBytes
    {
        get => Outbox.MaxBytes;
        set
        {
            ArgumentOutOfRangeException.ThrowIfNegative(value);
            Outbox.MaxBytes = value;
        }
    }

    private Outbox Outbox => field ??= new(_queue);

    /// <summary>Adds a channel, which can be in one poll or loop at a time.</summary>
    public void Add(MessageChannel channel, TState state) => _queue.Add(channel, state, Interest);

    /// <summary>
    /// Adds a channel whose messages are yielded only while it has room, so that one reply to each always fits. A client that does
    /// not read then holds up only itself. Use it on one end only: two full ends would wait for each other.
    /// </summary>
    public void Serve(MessageChannel channel, TState state) => _queue.Add(channel, state, Interest, needsRoom: true);

    /// <summary>Takes a channel out and leaves it open. False if it was not here.</summary>
    public bool Remove(MessageChannel channel) => _queue.Remove(channel);

    /// <summary>
    /// Sends a message, or, if the channel is full, queues it within <see cref="MaxPostedBytes"/> until there is room. The other end
    /// gets every post in order, or sees the channel close. Posts can fill a served channel, so post its replies too.
    /// </summary>
    /// <returns><see cref="ChannelStatus.Ok"/> or <see cref="ChannelStatus.Closed"/>.</returns>
    /// <inheritdoc cref="MessageChannel.Send" path="/exception"/>
    public ChannelStatus Post(MessageChannel channel, IChannelMessage message)
    {
        ArgumentNullException.ThrowIfNull(channel);
        return Outbox.Post(channel, message);
    }

    /// <summary>
    /// Runs <paramref name="work"/> once, between messages, after <paramref name="delay"/>. What it throws leaves the loop.
    /// </summary>
    /// <returns>Disposing it cancels the timer.</returns>
    public IDisposable After(TimeSpan delay, Action work)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(delay, TimeSpan.Zero);
        return new LoopTimer(_queue, _dueTimers ??= [], delay, work, repeats: false);
    }

    /// <summary>As <see cref="After"/>, after each <paramref name="interval"/>, counted from the end of its last run.</summary>
    /// <returns>Disposing it ends the timer.</returns>
    public IDisposable Every(TimeSpan interval, Action work)
    {
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(interval, TimeSpan.Zero);
        return new LoopTimer(_queue, _dueTimers ??= [], interval, work, repeats: true);
    }

    /// <inheritdoc/>
    public IEnumerator<LoopEvent<TState>> GetEnumerator()
    {
        var queue = _queue;
        var pump = queue.Hub.Process.Pump;
        while (queue.Count > 0)
        {
            if (_served is { } served)
            {
                _served = null;
                if ((served.Channel.Readiness & Interest) != 0)
                    served.Notify();
            }

            // One timer and then one message, so that neither starves the other.
            if (_dueTimers is { Count: > 0 })
                _dueTimers.Dequeue().Run();

            if (pump.TakeHeld() is { } held)
            {
                Pass(held);
            }
            else if (queue.Next(out _) is PollEntry<TState> entry)
            {
                var channel = entry.Channel;
                if (channel.Take(out var message) == ChannelStatus.Closed)
                    entry.Remove();
                else
                    _served = entry;
                yield return new(message ?? new ChannelClosed(), entry.State, channel);
            }
            else if (queue.Count > 0 && _dueTimers is not { Count: > 0 } && queue.Wait() is { } other)
            {
                Pass(other);
            }
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private void Pass(Message message)
    {
        if (OnOtherMessage is { } handler)
        {
            handler(message);
        }
        else if (message is IncomingRequest request)
        {
            request.Abandon();
            _queue.Hub.Process.Print($"ignored a request from {request.Source}: the main loop has no {nameof(OnOtherMessage)}", 1);
        }
    }
}
