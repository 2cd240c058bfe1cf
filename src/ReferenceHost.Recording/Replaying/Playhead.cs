namespace ProcessLib.ReferenceHost;

/// <summary>
/// A replay's place in its recording. The recorded component must meet every entry in order. Other code must make the same calls, but
/// may print what it likes, and read the clock and draw more or less often between them.
/// </summary>
internal sealed class Playhead(RecordingFile file, bool isExact)
{
    private readonly List<Entry> _entries = file.Entries;
    private readonly int _lastReceive = file.Entries.FindLastIndex(entry => entry.Kind == EntryKind.Receive);
    private readonly Dictionary<(EntryKind Kind, int? Length), int> _searched = [];
    private volatile int _next;

    public bool IsExact => isExact;

    /// <summary>It grows as the replay goes on. Any thread may read it.</summary>
    public int Position => _next;

    /// <summary>How many messages the process has been given.</summary>
    public int Messages { get; private set; }

    /// <summary>What the process should do next, or null at the recording's end.</summary>
    public Entry? Expected => IndexOfExpected(_next) is var index && index < _entries.Count ? _entries[index] : null;

    /// <summary>Whether this is other code, which has been given the message that the recorded run did not survive.</summary>
    public bool IsAtCrash => !isExact && _next > _lastReceive && file.Ending is Ending.Crashed or Ending.Refused or Ending.OverBudget;

    /// <summary>Moves past this call if it is the expected one. At a crash, any later one will do.</summary>
    public bool TryPass(Entry call)
    {
        for (var index = IndexOfExpected(_next); index < _entries.Count; index = IndexOfExpected(index + 1))
        {
            if (_entries[index].IsSameAs(call) || (!isExact && IsSameTimer(_entries[index], call)))
            {
                _next = index + 1;
                return true;
            }

            if (!IsAtCrash)
                break;
        }

        return false;
    }

    /// <summary>What the call that was just passed gave, or null if the recording ends first.</summary>
    public EntryReader? TakeResult()
    {
        if (_next == _entries.Count)
            return null;
        Messages += _entries[_next].Kind == EntryKind.Message ? 1 : 0;
        return _entries[_next++].Read();
    }

    /// <summary>The next reading of this kind that comes before the next call, or null.</summary>
    /// <param name="kind">The kind.</param>
    /// <param name="length">For random bytes, how many.</param>
    public EntryReader? TakeReading(EntryKind kind, int? length = null)
    {
        if (isExact)
            return _next < _entries.Count && Fits(_entries[_next]) ? _entries[_next++].Read() : null;

        var index = Math.Max(_next, _searched.GetValueOrDefault((kind, length)));
        while (index < _entries.Count && !_entries[index].IsCall && !Fits(_entries[index]))
            index++;
        var isFound = index < _entries.Count && !_entries[index].IsCall;
        _searched[(kind, length)] = isFound ? index + 1 : index;
        return isFound ? _entries[index].Read() : null;

        bool Fits(Entry entry) => entry.Kind == kind && (length is null || entry.Read().Bytes().Length == length);
    }

    // The SDK works out how long its own timers run from readings of the clock, which other code does not meet one for one.
    private static bool IsSameTimer(Entry recorded, Entry made) =>
        recorded.Kind == made.Kind && TimerOf(recorded) is { } one && TimerOf(made) is { } other && one.Metadata == other.Metadata &&
        (one.Context ?? default).Span.SequenceEqual((other.Context ?? default).Span);

    private static Request? TimerOf(Entry call) =>
        call.Kind is EntryKind.SendRequest or EntryKind.SendAndAwaitResponse &&
        call.Read().Request() is { Metadata: { } mark } request && request.Target.Process == SystemProcesses.Timer &&
        (mark == TimerRequest.SdkMark || mark.StartsWith(TimerRequest.CarrierMark, StringComparison.Ordinal))
            ? request
            : null;

    private int IndexOfExpected(int index)
    {
        while (!isExact && index < _entries.Count && !_entries[index].IsCall)
            index++;
        return index;
    }
}
