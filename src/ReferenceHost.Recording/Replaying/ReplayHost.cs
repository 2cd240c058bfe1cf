using System.Diagnostics;
using ProcessLib.Hosting;

namespace ProcessLib.ReferenceHost;

/// <summary>Stands in for the node. It checks each call against the recording, answers from it, and passes nothing on.</summary>
internal sealed class ReplayHost : IProcessHost, IProcessPlatform, IHasRandomness
{
    private const int LongestShown = 4096;

    private readonly Replay _replay;
    private readonly RecordingFile _file;
    private readonly Playhead _head;
    private readonly Referee _referee;
    private readonly ReplayClock _clock;
    private readonly EntryWriter _entry = new(Array.MaxLength);
    private readonly Blobs _blobs = new();
    private readonly Dictionary<string, Address> _answers = [];
    private string _lastPrint = "";
    private ReadOnlyMemory<byte>? _state;

    public ReplayHost(Replay replay, Playhead head, Referee referee, bool isComponent)
    {
        (_replay, _file, _head, _referee) = (replay, replay.Recorded, head, referee);
        _clock = new(_file.Header, kind => Read(kind, "reads the clock"), isComponent) { IsExact = head.IsExact };
        Randomness = new ReplayRandomness(this);

        // The SDK asks what its host can do with a print and then `our`. Other code may ask at another moment.
        foreach (var (question, answer) in _file.Entries.Zip(_file.Entries.Skip(1)))
        {
            if ((question.Kind, answer.Kind) == (EntryKind.Print, EntryKind.Our) && question.Read() is var print && print.Number() > 0)
                _answers.TryAdd(print.Text(), answer.Read().Address());
        }
    }

    public CancellationToken Stopping => _replay.Stopping;

    public TimeProvider Time => _clock;

    public Randomness Randomness { get; }

    public bool ReplaysComponent => true;

    public long RunBackgroundWork() => -1;

    public Message? ReceiveOrWake() => Receive();

    public void Wake()
    {
        // A receive never waits.
    }

    // A component draws a word at a time.
    public void Draw(Span<byte> sixteen)
    {
        Randomness.Fill(sixteen[..sizeof(ulong)]);
        Randomness.Fill(sixteen[sizeof(ulong)..]);
    }

    public void PrintToTerminal(byte verbosity, string message)
    {
        Stopping.ThrowIfCancellationRequested();
        if (_head.IsExact)
            Call(_entry.Begin(EntryKind.Print).Number(verbosity).Text(message));
        _lastPrint = message;
        _replay.OnPrint?.Invoke(new Printout(_file.Header.Address.Process, verbosity, message));
    }

    public Address Our()
    {
        var answer = _head.IsExact ? _head.TakeReading(EntryKind.Our)?.Address() : _answers.GetValueOrDefault(_lastPrint);
        _lastPrint = "";
        return answer ?? _file.Header.Address;
    }

    public OnExit GetOnExit() => Call(_entry.Begin(EntryKind.GetOnExit))!.OnExit();

    public void SetOnExit(OnExit onExit) => Call(_entry.Begin(EntryKind.SetOnExit).OnExit(onExit));

    public byte[]? GetState() => (_state = Call(_entry.Begin(EntryKind.GetState))!.OptionalBytes())?.ToArray();

    public void SetState(ReadOnlyMemory<byte> bytes)
    {
        Call(_entry.Begin(EntryKind.SetState).Bytes(bytes.Span));
        _state = bytes.ToArray();
    }

    public void ClearState()
    {
        Call(_entry.Begin(EntryKind.ClearState));
        _state = null;
    }

    public ProcessId? Spawn(SpawnOptions options, out SpawnError error) =>
        Call(_entry.Begin(EntryKind.Spawn).Spawn(options))!.Spawned(out error);

    public void SaveCapabilities(IReadOnlyList<Capability> capabilities) =>
        Call(_entry.Begin(EntryKind.SaveCapabilities).Capabilities(capabilities));

    public void DropCapabilities(IReadOnlyList<Capability> capabilities) =>
        Call(_entry.Begin(EntryKind.DropCapabilities).Capabilities(capabilities));

    public IReadOnlyList<Capability> OurCapabilities() => Call(_entry.Begin(EntryKind.OurCapabilities))!.Capabilities();

    public Message Receive() => Deliver(Call(_entry.Begin(EntryKind.Receive))!);

    public bool HasBlob() => _head.TakeReading(EntryKind.HasBlob)?.Flag() ?? _blobs.Current is not null;

    public Blob? GetBlob() => _head.TakeReading(EntryKind.GetBlob) is { } other ? other.Blob() : _blobs.Current;

    public Blob? LastBlob() => _head.TakeReading(EntryKind.LastBlob) is { } other ? other.Blob() : _blobs.Last;

    public void SendRequest(Request request) => Call(_entry.Begin(EntryKind.SendRequest).Request(request, hasContext: true));

    public void SendRequests(IReadOnlyList<Request> requests)
    {
        foreach (var request in requests)
            SendRequest(request);
    }

    public void SendResponse(Response response) => Call(_entry.Begin(EntryKind.SendResponse).Response(response));

    public Message SendAndAwaitResponse(Request request) => Deliver(Call(_entry.Begin(EntryKind.SendAndAwaitResponse).Request(request))!);

    /// <summary>Gives the call's result, if it is of a kind that has one.</summary>
    private EntryReader? Call(EntryWriter made)
    {
        Stopping.ThrowIfCancellationRequested();
        var call = made.Entry;
        if (!_head.TryPass(call))
        {
            return !_head.IsAtCrash ? throw End(_referee.Unexpected(call))
                : call.ResultKind is null ? null
                : throw End(call.Kind == EntryKind.Receive ? _referee.Survived() : _referee.Unanswered(call));
        }

        // Not as an exception of the node's, which in-process code could catch and a component cannot.
        if (_file.Ending == Ending.Refused && _head.Position == _file.Entries.Count)
            throw End(_referee.Crashed(_file.Report));
        return call.ResultKind is null ? null : _head.TakeResult() ?? throw End(_referee.Exhausted());
    }

    private Message Deliver(EntryReader result)
    {
        var message = _blobs.Note(result.Message(out var timestamp));
        _clock.AdvanceTo(timestamp);
        if (_head.Messages != _replay.Until)
            return message;
        if (Debugger.IsAttached)
        {
            // The process is about to get the message. Set your breakpoints, and go on.
            Debugger.Break();
            return message;
        }

        var gets = EntryText.Of(_file.Entries[_head.Position - 1], LongestShown);
        var state = _state is { } saved ? $"\nIts saved state is {EntryText.Of(saved, LongestShown)}" : "";
        throw End(new(true, $"Stopped at message {_head.Messages}, where it {gets}{state}"));
    }

    private EntryReader? Read(EntryKind kind, string what, int? length = null)
    {
        Stopping.ThrowIfCancellationRequested();
        return _head.TakeReading(kind, length) ?? (_head.IsExact ? throw End(_referee.Unexpected(what)) : null);
    }

    private OperationCanceledException End(ReplayResult result)
    {
        _replay.End(result);
        return new OperationCanceledException("The replay has ended.", Stopping);
    }

    private sealed class ReplayRandomness(ReplayHost host) : Randomness
    {
        // Fixed, so that a test that draws more than was recorded still repeats itself.
        private readonly Random _more = new(0);

        public override void Fill(Span<byte> bytes)
        {
            if (host.Read(EntryKind.Random, $"draws {bytes.Length} random bytes", bytes.Length) is { } recorded)
                recorded.Bytes().Span.CopyTo(bytes);
            else
                _more.NextBytes(bytes);
        }
    }
}
