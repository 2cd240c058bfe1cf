using System.Globalization;

namespace ProcessLib.ReferenceHost;

/// <summary><c>m</c>, which sends a request (SCR-5).</summary>
internal static class MessageScript
{
    public static BuiltInScript M { get; } = new(
        "m ADDRESS BODY [-a | --await SECONDS]",
        "Sends a request, and with -a prints the response. Put a body with spaces in single quotes: m our@a:b:c '{\"n\": 1}' -a 5",
        Run)
    {
        Entry = new() { IsRoot = true, IsPublic = true, RequestNetworking = true },
    };

    private static string? Run(ProcessContext process, string arguments)
    {
        var words = Words.Split(arguments);
        if (!TryTakeAwait(words, out var seconds))
            return null;
        CheckQuotes(words);
        if (words is not [var address, var body])
            return null;
        var target = ParseTarget(process, address.Text);
        var held = process.GetCapabilities().Where(capability => capability.Issuer == target).ToList();
        if (target.Node == process.Address.Node)
            CheckReachable(process, target, held);
        if (seconds is not null)
            process.Print($"Awaiting response for {seconds}s");

        // It waits even without -a, so that whoever waits for the line knows that the request was handled.
        return process.TryCall(new Request(target, body.Text) { TimeoutSeconds = seconds, Capabilities = held }) switch
        {
            SendError { Kind: SendErrorKind.Offline } => throw new ScriptException("Failed to send message because the target is offline"),
            _ when seconds is null => "",
            IncomingResponse response => response.Text,
            SendError { Reason: not SendErrorReason.TimedOut } error => throw new ScriptException(error.ToString()),
            _ => throw new ScriptException("Target did not send response in time, try increasing the await time"),
        };
    }

    private static bool TryTakeAwait(List<Word> words, out ulong? seconds)
    {
        seconds = null;
        var at = words.FindIndex(word => !word.IsQuoted && word.Text.Split('=')[0] is "-a" or "--await");
        if (at < 0)
            return true;
        var joined = words[at].Text.Split('=', 2);
        var value = joined.Length == 2 ? joined[1] : words.ElementAtOrDefault(at + 1).Text;
        if (!ulong.TryParse(value, NumberStyles.None, CultureInfo.InvariantCulture, out var parsed))
            return false;
        words.RemoveRange(at, joined.Length == 2 ? 1 : 2);
        seconds = parsed;
        return true;
    }

    private static void CheckQuotes(List<Word> words)
    {
        var stray = words.FindLast(word =>
            !word.IsQuoted && (word.Text is ['\'', '{' or '[' or '"', ..] || (words.Count > 2 && word.Text.Contains('\''))));
        if (stray.Text is null)
            return;
        throw new ScriptException(
            $"there is a stray quote in {stray.Text}. Put the whole body between two single quotes. " +
            @"In JSON, a quote inside it can be written \u0027; pkit inject-message takes any other body.");
    }

    private static Address ParseTarget(ProcessContext process, string text) =>
        Address.TryParse(text.Contains('@') ? text : $"{Address.OurNode}@{text}", out var target)
            ? target.Node == Address.OurNode ? process.Local(target.Process) : target
            : throw new ScriptException($"'{text}' is not an address. Write node@process:package:publisher, with 'our' for this node.");

    /// <summary>A refused request looks like a timeout (MSG-14), so the likely causes are ruled out first.</summary>
    private static void CheckReachable(ProcessContext process, Address target, List<Capability> held)
    {
        if (process.Kernel.GetProcess(target.Process) is not { } info)
            throw new ScriptException($"Failed to send message because {target.Process} is not running. Type top for the processes.");
        if (!info.IsPublic && !held.Contains(Capability.Messaging(target)))
            throw new ScriptException($"Failed to send message because {ScriptLauncher.AdviceOnPrivate(target.Process)}");
    }
}
