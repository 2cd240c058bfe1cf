namespace ProcessLib.ReferenceHost;

/// <summary>Passes on all that one run of a component does, and writes it down with what came back.</summary>
internal sealed class RecordingHost : ProcessHostWrapper, IHasRandomness, IDisposable
{
    // A character takes three bytes at most.
    private const int LongestReport = (RecordingWriter.EndBytes - 64) / 3;

    private readonly EntryWriter _entry;
    private readonly Blobs _blobs = new();
    private readonly Address _address;
    private readonly Action<string> _onFull;
    private RecordingWriter? _file;

    public RecordingHost(IProcessHost inner, RecordingHeader header, RecordingWriter file, long maxBytes, Action<string> onFull)
        : base(inner)
    {
        (_entry, _address, _file, _onFull, Path) = (new EntryWriter(maxBytes), header.Address, file, onFull, file.Path);
        (Time, Randomness) = (new RecordedClock(this, inner.Time), new RecordedRandomness(this, Randomness.For(inner)));
        Write(header.Write(_entry));
    }

    public override TimeProvider Time { get; }

    public Randomness Randomness { get; }

    public string Path { get; }

    public bool IsOpen => _file is not null;

    /// <summary>Whether the last call has not returned, so that a failure is the node's doing.</summary>
    public bool IsInCall { get; private set; }

    /// <summary>As much of a crash report as a recording keeps.</summary>
    public static string Cut(string report) => report.Length <= LongestReport ? report : report[..LongestReport] + "…";

    public void End(Ending ending, string report)
    {
        _file?.AppendLast(_entry.Begin(EntryKind.End).Number((int)ending).Text(Cut(report)));
        Dispose();
    }

    public void Dispose()
    {
        _file?.Dispose();
        _file = null;
    }

    public override void PrintToTerminal(byte verbosity, string message)
    {
        Call(Begin(EntryKind.Print)?.Number(verbosity).Text(message));
        base.PrintToTerminal(verbosity, message);
        Return();
    }

    public override Address Our()
    {
        var address = base.Our();
        Write(address == _address ? null : Begin(EntryKind.Our)?.Address(address));
        return address;
    }

    public override OnExit GetOnExit()
    {
        Call(Begin(EntryKind.GetOnExit));
        var onExit = base.GetOnExit();
        Return(Begin(EntryKind.OnExit)?.OnExit(onExit));
        return onExit;
    }

    public override void SetOnExit(OnExit onExit)
    {
        Call(Begin(EntryKind.SetOnExit)?.OnExit(onExit));
        base.SetOnExit(onExit);
        Return();
    }

    public override byte[]? GetState()
    {
        Call(Begin(EntryKind.GetState));
        var state = base.GetState();
        Return(Begin(EntryKind.State)?.OptionalBytes(state ?? default(ReadOnlyMemory<byte>?)));
        return state;
    }

    public override void SetState(ReadOnlyMemory<byte> bytes)
    {
        Call(Begin(EntryKind.SetState)?.Bytes(bytes.Span));
        base.SetState(bytes);
        Return();
    }

    public override void ClearState()
    {
        Call(Begin(EntryKind.ClearState));
        base.ClearState();
        Return();
    }

    public override ProcessId? Spawn(SpawnOptions options, out SpawnError error)
    {
        Call(Begin(EntryKind.Spawn)?.Spawn(options));
        var child = base.Spawn(options, out error);
        Return(Begin(EntryKind.Spawned)?.Spawned(child, error));
        return child;
    }

    public override void SaveCapabilities(IReadOnlyList<Capability> capabilities)
    {
        Call(Begin(EntryKind.SaveCapabilities)?.Capabilities(capabilities));
        base.SaveCapabilities(capabilities);
        Return();
    }

    public override void DropCapabilities(IReadOnlyList<Capability> capabilities)
    {
        Call(Begin(EntryKind.DropCapabilities)?.Capabilities(capabilities));
        base.DropCapabilities(capabilities);
        Return();
    }

    public override IReadOnlyList<Capability> OurCapabilities()
    {
        Call(Begin(EntryKind.OurCapabilities));
        var capabilities = base.OurCapabilities();
        Return(Begin(EntryKind.Capabilities)?.Capabilities(capabilities));
        return capabilities;
    }

    public override Message Receive()
    {
        Call(Begin(EntryKind.Receive));
        return Deliver(base.Receive());
    }

    public override bool HasBlob()
    {
        var hasBlob = base.HasBlob();
        Write(hasBlob == (_blobs.Current is not null) ? null : Begin(EntryKind.HasBlob)?.Flag(hasBlob));
        return hasBlob;
    }

    public override Blob? GetBlob() => Read(EntryKind.GetBlob, base.GetBlob(), _blobs.Current);

    public override Blob? LastBlob() => Read(EntryKind.LastBlob, base.LastBlob(), _blobs.Last);

    public override void SendRequest(Request request)
    {
        Call(Begin(EntryKind.SendRequest)?.Request(request, hasContext: true));
        base.SendRequest(request);
        Return();
    }

    public override void SendResponse(Response response)
    {
        Call(Begin(EntryKind.SendResponse)?.Response(response));
        base.SendResponse(response);
        Return();
    }

    public override Message SendAndAwaitResponse(Request request)
    {
        Call(Begin(EntryKind.SendAndAwaitResponse)?.Request(request));
        return Deliver(base.SendAndAwaitResponse(request));
    }

    private EntryWriter? Begin(EntryKind kind) => IsOpen ? _entry.Begin(kind) : null;

    private void Call(EntryWriter? entry)
    {
        IsInCall = true;
        Write(entry);
    }

    private void Return(EntryWriter? result = null)
    {
        IsInCall = false;
        Write(result);
    }

    private Message Deliver(Message message)
    {
        Return(Begin(EntryKind.Message)?.Message(base.Time.GetTimestamp(), message));
        return _blobs.Note(message);
    }

    private Blob? Read(EntryKind kind, Blob? blob, Blob? implied)
    {
        Write(blob == implied ? null : Begin(kind)?.Blob(blob));
        return blob;
    }

    private void Write(EntryWriter? entry)
    {
        try
        {
            if (entry is not null)
                _file!.Append(entry);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            End(Ending.Full, e.Message.TrimEnd('.'));
            _onFull(e.Message.TrimEnd('.'));
        }
    }

    private sealed class RecordedClock(RecordingHost host, TimeProvider inner) : TimeProvider
    {
        public override TimeZoneInfo LocalTimeZone => inner.LocalTimeZone;

        public override long TimestampFrequency => inner.TimestampFrequency;

        public override long GetTimestamp()
        {
            var timestamp = inner.GetTimestamp();
            host.Write(host.Begin(EntryKind.Timestamp)?.Number(timestamp));
            return timestamp;
        }

        public override DateTimeOffset GetUtcNow()
        {
            var now = inner.GetUtcNow();
            host.Write(host.Begin(EntryKind.UtcNow)?.Number(now.UtcTicks));
            return now;
        }

        // A guest only sleeps on it, and learns how long from its next reading.
        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period) =>
            inner.CreateTimer(callback, state, dueTime, period);
    }

    private sealed class RecordedRandomness(RecordingHost host, Randomness inner) : Randomness
    {
        public override void Fill(Span<byte> bytes)
        {
            inner.Fill(bytes);
            host.Write(host.Begin(EntryKind.Random)?.Bytes(bytes));
        }
    }
}
