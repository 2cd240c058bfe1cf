namespace ProcessLib.Kit;

/// <summary>Feeds pkit's input to a node's terminal.</summary>
internal static class NodeConsole
{
    /// <summary>Ends when the node stops or pkit is told to, and not when the input ends.</summary>
    public static async Task RunAsync(Node node, KitContext kit, CancellationToken stopping)
    {
        kit.TakeInterrupt = node.InterruptLines;

        // A read of the console cannot be cancelled, so it has a thread that does not keep the program alive.
        new Thread(() => Read(node, kit)) { IsBackground = true, Name = "Terminal input" }.Start();
        await node.Stopped.WaitAsync(stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        kit.TakeInterrupt = null;
        kit.Screen.Close();
    }

    private static void Read(Node node, KitContext kit)
    {
        try
        {
            if (kit.Screen.HasKeyboard)
                ReadKeys(node, kit);
            else
                ReadLines(node, kit.Screen.Input);
        }
        catch (Exception e) when (e is ObjectDisposedException or IOException or UnauthorizedAccessException)
        {
            // The node has stopped, or the input cannot be read, as under nohup.
        }
    }

    // A person need not wait for a slow script.
    private static void ReadKeys(Node node, KitContext kit)
    {
        var editor = new LineEditor(kit.Screen, $"{node.Name} > ", new History(Path.Combine(kit.Home, "history")), node.GetCompletions);
        while (true)
        {
            if (editor.Press(Console.ReadKey(intercept: true)) is { } line)
                _ = node.RunLineAsync(line.TrimStart());
        }
    }

    // Piped lines come all at once, and a later one may depend on an earlier.
    private static void ReadLines(Node node, TextReader input)
    {
        while (input.ReadLine() is { } line)
            node.RunLineAsync(line.TrimStart('\uFEFF', ' ')).GetAwaiter().GetResult();
    }
}
