namespace ProcessLib.Channels;

/// <summary>A loop's posts that wait for room. All its channels share one limit, so that many idle clients cannot add up.</summary>
internal sealed class Outbox(ReadyQueue queue)
{
    private readonly HashSet<Backlog> _backlogs = [];

    public long MaxBytes { get; set; } = 16 << 20;

    public long Bytes { get; set; }

    public ChannelStatus Post(MessageChannel channel, IChannelMessage message)
    {
        var status = channel.Offer(message);
        if (status != ChannelStatus.Full)
            return status;
        var frame = queue.Hub.Codec.Encode(message, channel);
        if (channel.Backlog is not { } backlog)
        {
            _backlogs.Add(channel.Backlog = backlog = new(this, channel));
            queue.Count++;
        }

        backlog.Add(frame);
        channel.Recheck();
        backlog.Outbox.KeepWithinLimit();
        return backlog.IsDropped ? ChannelStatus.Closed : ChannelStatus.Ok;
    }

    public void Remove(Backlog backlog)
    {
        if (_backlogs.Remove(backlog))
            queue.Release();
    }

    private void KeepWithinLimit()
    {
        // Readers may have made room that the process has not heard of.
        if (Bytes > MaxBytes)
            queue.Hub.CatchUp();
        while (Bytes > MaxBytes)
        {
            Backlog? largest = null;
            foreach (var backlog in _backlogs)
                largest = backlog.Bytes <= largest?.Bytes ? largest : backlog;
            largest!.Abort($"it was furthest behind when the loop's posts passed MaxPostedBytes ({MaxBytes})");
        }
    }
}
