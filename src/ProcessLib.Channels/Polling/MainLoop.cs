using System.Collections;

namespace ProcessLib.Channels;

/// <summary>A message that a <see cref="MainLoop{TState}"/> received.</summary>
/// <param name="Message">The message, or <see cref="ChannelClosed"/>.</param>
/// <param name="State">What its channel was added with.</param>
/// <param name="Sender">Its channel, on which to reply.</param>
public readonly record struct LoopEvent<TState>(IChannelMessage Message, TState State, MessageChannel Sender);

/// <summary>
/// Yields the messages of its channels, which take turns, until it has no channel left. When the other end of one closes, it
/// yields <see cref="ChannelClosed"/> and drops the channel.
/// </summary>
/// <typeparam name="TState">What the app keeps with each channel.</typeparam>
public sealed class MainLoop<TState> : IEnumerable<LoopEvent<TState>>
{
    private const Readiness Interest = Readiness.Readable | Readiness.Closed;

    private readonly ReadyQueue _queue = new();

    // Whether its channel has more is asked after the message is handled, so that a reply does not wait for that.
    private PollEntry? _served;

    /// <summary>Takes the process's other messages, those of <see cref="ProcessContext.Receive"/>. By default they are dropped.</summary>
    public Action<Message>? OnOtherMessage { get; set; }

    /// <summary>Adds a channel, which can be in one poll or loop at a time.</summary>
    public void Add(MessageChannel channel, TState state) => _queue.Add(channel, state, Interest);

    /// <summary>
    /// Adds a channel whose messages are yielded only while it has room, so that one reply to each always fits. A client that does
    /// not read then holds up only itself. Use it on one end only: two full ends would wait for each other.
    /// </summary>
    public void Serve(MessageChannel channel, TState state) => _queue.Add(channel, state, Interest, needsRoom: true);

    /// <summary>Takes a channel out and leaves it open. False if it was not here.</summary>
    public bool Remove(MessageChannel channel) => _queue.Remove(channel);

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
            else if (queue.Count > 0 && queue.Wait() is { } other)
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
