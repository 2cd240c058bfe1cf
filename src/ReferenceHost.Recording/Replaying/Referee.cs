namespace ProcessLib.ReferenceHost;

/// <summary>Words the end of a replay, by what the code has just done and where the recording stands.</summary>
internal sealed class Referee(RecordingFile file, Playhead head)
{
    private const int LongestCompared = 4 << 20;
    private const int ShownStart = 160, ShownBefore = 60, ShownAfter = 240;

    /// <summary>Whether the recording stops where its process did not choose to.</summary>
    public bool IsOpenEnded => file.Ending is not (Ending.Returned or Ending.Crashed or Ending.Refused);

    private string Place => head.Messages == 0 ? "before any message" : $"after message {head.Messages} of {file.MessageCount}";

    /// <summary>The code has done something that the recording does not have next.</summary>
    public ReplayResult Unexpected(string made) => head.Expected is null && IsOpenEnded ? Exhausted() : Difference(made);

    /// <inheritdoc cref="Unexpected(string)"/>
    public ReplayResult Unexpected(Entry made) => Unexpected(EntryText.Of(made, LongestCompared));

    /// <summary>The code is where the recording stops.</summary>
    public ReplayResult Exhausted() => new(
        file.Ending != Ending.OverBudget && file.Damage is null,
        $"It did as recorded, to the end {Place}. {Conversation.EndOf(file)}");

    public ReplayResult Survived() => new(true, $"It did not fail {Place}, where the recorded run did.");

    public ReplayResult Unanswered(Entry call) => new(
        false,
        $"It may be mended, but the recording cannot tell. {char.ToUpperInvariant(Place[0])}{Place[1..]}, where the recorded run failed, " +
        $"it waits for an answer that the recording lacks:\n  {EntryText.Of(call, ShownAfter)}\nRecord a run of this code, and use that.");

    public ReplayResult Returned() =>
        head.IsAtCrash ? Survived()
        : head.Expected is null && file.Ending == Ending.Returned ? new(true, $"It did as recorded, and ended {Place}.")
        : Unexpected("ends");

    public ReplayResult Crashed(string report)
    {
        var hadCrashed = head.Expected is null && file.Ending is Ending.Crashed or Ending.Refused;
        return hadCrashed && RecordingHost.Cut(report) == file.Report ? Failed($"It crashed as recorded, {Place}:\n{report}")
            : head.IsAtCrash ? Failed($"It crashed {Place}, where the recorded run failed too:\n{report}")
            : head.Expected is null && IsOpenEnded ? Failed($"It crashed {Place}, just past the recording's end:\n{report}")
            : Difference("crashes: " + EntryText.OneLine(report), "\n" + report);
    }

    public ReplayResult Stuck(TimeSpan time) => Failed(
        $"It is still running {Place}, and has done nothing recorded for {time.TotalSeconds} s. " +
        (head.Expected is null ? Conversation.EndOf(file) : $"Next in the recording, it {EntryText.Of(head.Expected.Value, ShownAfter)}"));

    private static ReplayResult Failed(string text) => new(false, PlainText.Of(text));

    /// <summary>A long line keeps its start, and what is around the first difference.</summary>
    private static string Around(string line, int at)
    {
        var end = Math.Min(line.Length, at + ShownAfter);
        var kept = at - ShownBefore > ShownStart ? $"{line[..ShownStart]} … {line[(at - ShownBefore)..end]}" : line[..end];
        return end < line.Length ? kept + " …" : kept;
    }

    private ReplayResult Difference(string made, string more = "")
    {
        var recorded = head.Expected is { } expected ? EntryText.Of(expected, LongestCompared)
            : file.Ending == Ending.Returned ? "ends"
            : "crashes: " + EntryText.OneLine(file.Report);
        var at = recorded.AsSpan().CommonPrefixLength(made);
        var text = $"It did something else {Place}.\n  Recorded: it {Around(recorded, at)}\n  Now:      it {Around(made, at)}{more}";
        return Failed(text) with { IsDifference = true };
    }
}
