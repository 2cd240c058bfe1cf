namespace ProcessLib.Channels;

// Posts and calls wait outside the channel, and move on at each change of it. So while any post waits the channel is full, and no Send
// can pass it.
public sealed partial class MessageChannel
{
    // Set by the first call or waiting post, so that other channels pay for one test only.
    private bool _hasQueues;

    // A peer in this process answers within the sending, so a change can come in the middle of the work that another began.
    private bool _isBusy;
    private bool _hasChangedMeanwhile;

    /// <summary>The posts that wait for room, if any do.</summary>
    internal Backlog? Backlog { get; set; }

    internal string PeerName => _peer?.ToString() ?? "another process";

    private bool HasRoom => !_unread.IsFull && !_isPeerClosed && !_isRetired;

    /// <summary>Notes a change to its calls or posts.</summary>
    internal void Recheck()
    {
        _hasQueues = true;
        Changed();
    }

    private void Advance()
    {
        _hasChangedMeanwhile = true;
        if (_isBusy)
            return;
        _isBusy = true;
        try
        {
            while (_hasChangedMeanwhile)
            {
                _hasChangedMeanwhile = false;
                if (Backlog is { } backlog)
                    AdvancePosts(backlog);
                if (_calls is { } calls)
                    AdvanceCalls(calls);
            }
        }
        finally
        {
            _isBusy = false;
        }
    }

    private void AdvancePosts(Backlog backlog)
    {
        while (HasRoom && backlog.Count > 0)
            Emit(backlog.Take());
        if (backlog.Count == 0 || _isPeerClosed)
            backlog.End();
        if (!IsGone)
            return;

        // A disposed end stays for its posts. It drops what comes, as a peer may take more only while its replies fit.
        _inbox.Clear();
        if (Backlog is null)
            Retire();
        else if (_announced != _inbox.First)
            Signal(FrameKind.Credit);
    }

    private void AdvanceCalls(CallQueue calls)
    {
        if (!IsGone)
            SortInbox(calls);
        if (IsGone || _isPeerClosed)
            calls.Close(byPeer: !IsGone);
        while (HasRoom && Backlog is null && calls.Next(_unread.End) is { } frame)
            Emit(frame);
    }

    private void Emit(byte[] frame)
    {
        _unread.Add(frame);
        Transmit(frame, FrameKind.Message, _unread.End - 1);
    }
}
