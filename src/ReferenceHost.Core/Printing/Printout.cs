namespace ProcessLib.ReferenceHost;

/// <summary>One print of a process or a service.</summary>
/// <param name="Source">Who printed it.</param>
/// <param name="Verbosity">0 always shows, 1 is for debugging, 2 is the node's detail and 3 is every routed message.</param>
/// <param name="Text">The text as it was given. It may hold terminal escapes, so show <see cref="ToString"/> instead.</param>
public sealed record Printout(ProcessId Source, byte Verbosity, string Text)
{
    /// <summary>The line for a terminal: an app's package, or a service's name, and then the text without control characters.</summary>
    public override string ToString() =>
        PlainText.Of(Source.Package == SystemProcesses.Distro ? $"{Source.Name}: {Text}" : $"{Source.Package}: {Text}");

    /// <summary>
    /// As <see cref="ToString"/>, but what the terminal and its own scripts print stands alone, as the answer to a typed line.
    /// </summary>
    public string ToTerminalLine() => Source.Package == SystemProcesses.Terminal.Package ? PlainText.Of(Text) : ToString();
}
