using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Threading.Channels;

namespace ProcessLib.Channels;

// The base classes' async methods leave the process's thread, so these two override them all.
internal sealed class MessageReader(MessageChannel channel) : ChannelReader<IChannelMessage>
{
    private Task? _completion;

    public override Task Completion => _completion ??= CompleteAsync();

    public override bool TryRead([MaybeNullWhen(false)] out IChannelMessage item)
    {
        item = null;
        return !channel.IsGone && channel.Take(out item) == ChannelStatus.Ok && item is not null;
    }

    public override async ValueTask<bool> WaitToReadAsync(CancellationToken cancellationToken = default)
    {
        cancellationToken.ThrowIfCancellationRequested();
        while ((channel.Readiness & (Readiness.Readable | Readiness.Closed)) == 0)
            await channel.WhenChanged(cancellationToken);
        return (channel.Readiness & Readiness.Readable) != 0;
    }

    public override async ValueTask<IChannelMessage> ReadAsync(CancellationToken cancellationToken = default)
    {
        while (await WaitToReadAsync(cancellationToken))
        {
            if (TryRead(out var message))
                return message;
        }

        throw new ChannelClosedException();
    }

    public override async IAsyncEnumerable<IChannelMessage> ReadAllAsync(
        [EnumeratorCancellation] CancellationToken cancellationToken = default)
    {
        while (await WaitToReadAsync(cancellationToken))
        {
            if (TryRead(out var message))
                yield return message;
        }
    }

    private async Task CompleteAsync()
    {
        while (channel.Readiness != Readiness.Closed)
            await channel.WhenChanged(CancellationToken.None);
    }
}

internal sealed class MessageWriter(MessageChannel channel) : ChannelWriter<IChannelMessage>
{
    private bool IsClosed => channel.IsStartup || (channel.Readiness & Readiness.Closed) != 0;

    public override bool TryWrite(IChannelMessage item) => !channel.IsGone && channel.Offer(item) == ChannelStatus.Ok;

    public override bool TryComplete(Exception? error = null)
    {
        var wasOpen = !channel.IsGone;
        channel.Dispose();
        return wasOpen;
    }

    public override async ValueTask<bool> WaitToWriteAsync(CancellationToken cancellationToken = default)
    {
        cancellationToken.ThrowIfCancellationRequested();
        while (!IsClosed && (channel.Readiness & Readiness.Writable) == 0)
            await channel.WhenChanged(cancellationToken);
        return !IsClosed;
    }

    public override async ValueTask WriteAsync(IChannelMessage item, CancellationToken cancellationToken = default)
    {
        while (await WaitToWriteAsync(cancellationToken))
        {
            if (TryWrite(item))
                return;
        }

        throw new ChannelClosedException();
    }
}
