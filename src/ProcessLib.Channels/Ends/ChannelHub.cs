using ProcessLib.Hosting;

namespace ProcessLib.Channels;

/// <summary>One process's ends. It takes their frames out of the process's messages, whichever loop receives those.</summary>
internal sealed class ChannelHub
{
    private const ulong CatchUpTimeoutSeconds = 600;

    private readonly Address _broker;

    // Spares a run of frames the lookup. An end that has lost its link since then refuses them by their source.
    private MessageChannel? _lastHeard;
    private long _lastKey;
    private bool _isCatchingUp;

    private ChannelHub(ProcessContext process)
    {
        (Process, Platform, Codec) = (process, process.Own(), new MessageCodec(this));
        _broker = process.Local(ChannelBroker.Id);
        process.Intercept(Take);
        process.Ending += Stop;
    }

    public ProcessContext Process { get; }

    public IProcessPlatform Platform { get; }

    public MessageCodec Codec { get; }

    public BrokerSession? Session { get; private set; }

    /// <summary>The ends that the broker knows, by key.</summary>
    public Dictionary<long, MessageChannel> Ends { get; } = [];

    /// <summary>The ends that have a peer, by the secret of the frames that come to them.</summary>
    public Dictionary<long, MessageChannel> Links { get; } = [];

    public static ChannelHub Of(ProcessContext process) => process.Feature(static process => new ChannelHub(process));

    public BrokerSession Start(AppSpec spec)
    {
        Codec.Learn([.. MessageType.Predefined(), .. spec.Messages]);
        return Session = new BrokerSession(this, spec, _broker);
    }

    /// <summary>Closes every end, so that nothing that was sent is lost, and leaves the broker.</summary>
    public void Stop()
    {
        foreach (var end in new List<MessageChannel>(Ends.Values))
        {
            end.Backlog?.Abort("the process ended");
            end.Dispose();
        }

        Session?.Leave();
        Session = null;
    }

    /// <summary>Adds an end. The keys that the broker chooses are negative.</summary>
    public MessageChannel NewEnd(long? key = null)
    {
        var end = new MessageChannel(this, key ?? ++_lastKey);
        return Ends[end.Key] = end;
    }

    /// <summary>
    /// Receives what is in the mailbox now. The WIT has only a blocking receive, so the process asks itself and waits for the answer,
    /// which also puts the prompt back. An app's loop does its own receiving, and then this returns false.
    /// </summary>
    public bool CatchUp()
    {
        if (_isCatchingUp || Process.Exchange.Parking is { IsRetired: false })
            return false;
        var marker = new byte[Frame.Size];
        BitConverter.TryWriteBytes(marker, (uint)FrameKind.CatchUp);
        var done = new TaskCompletionSource();
        Process.Exchange.SendInternal(
            new Request(Process.Address, marker) { TimeoutSeconds = CatchUpTimeoutSeconds },
            _ => done.SetResult());
        _isCatchingUp = true;
        try
        {
            Process.Pump.RunUntil(done.Task);
        }
        finally
        {
            _isCatchingUp = false;
        }

        return true;
    }

    private unsafe bool Take(IncomingRequest request)
    {
        var body = request.BodyArray;
        fixed (byte* start = body)
        {
            var header = (Frame*)start;
            if (body.Length >= Frame.Size && ((uint)header->Kind & Frame.MarkMask) == Frame.Mark)
            {
                if (header->Kind == FrameKind.CatchUp && request.Source == Process.Address)
                    request.Respond(ReadOnlyMemory<byte>.Empty);
                else if (request.ExpectsResponse)
                    request.Abandon();
                else if ((_lastHeard is not null && _lastHeard.Secret == header->Link) || Links.TryGetValue(header->Link, out _lastHeard))
                    _lastHeard.OnFrame(request.Source, header, body);
                return true;
            }
        }

        if (!request.Source.Equals(_broker))
            return false;
        Session?.Hear(request);
        request.Respond(ReadOnlyMemory<byte>.Empty);
        return true;
    }
}
