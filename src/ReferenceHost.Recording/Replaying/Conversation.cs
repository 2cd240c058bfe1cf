using System.Globalization;

namespace ProcessLib.ReferenceHost;

/// <summary>A recording as lines to read.</summary>
internal static class Conversation
{
    private const int Longest = 200;

    /// <summary>Each message with its number and time, and under it what the process did. Readings are left out.</summary>
    public static IEnumerable<string> Of(RecordingFile file)
    {
        var (header, number) = (file.Header, 0);
        yield return EntryText.OneLine($"{header.Address} starts at {header.Started:u}");
        foreach (var entry in file.Entries)
        {
            var isUnseen = entry.Kind == EntryKind.Print && entry.Read().Number() == HostLogFormat.Verbosity;
            if (entry.IsReading || isUnseen || entry.Kind == EntryKind.Receive)
                continue;
            var margin = entry.Kind == EntryKind.Message
                ? string.Create(CultureInfo.InvariantCulture, $"{++number,4} {header.SecondsUntil(entry.Read().Number()),9:0.000} s")
                : "";
            yield return $"{margin,16}  {EntryText.Of(entry, Longest)}";
        }

        yield return EndOf(file);
    }

    public static string EndOf(RecordingFile file) => file.Damage ?? PlainText.Of(file.Ending switch
    {
        Ending.Returned => "The recorded run ended there.",
        Ending.Crashed => $"The recorded run crashed there:\n{file.Report}",
        Ending.Refused or Ending.OverBudget => $"The node failed the recorded run there:\n{file.Report}",
        Ending.Killed => "The recorded run was stopped there, or its node was.",
        Ending.Full => $"The run went on unrecorded from there: {file.Report}.",
        _ => "Its node was killed there, or is still recording.",
    });
}
