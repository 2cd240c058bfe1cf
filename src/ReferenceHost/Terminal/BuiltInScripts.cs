using System.Text;

namespace ProcessLib.ReferenceHost;

/// <summary>The scripts of the built-in <c>terminal:sys</c>. Each is aliased to its name, and listed by <c>help</c>.</summary>
internal static class BuiltInScripts
{
    public static IReadOnlyList<BuiltInScript> All { get; } =
    [
        ProviderScripts.AddNode,
        ProviderScripts.AddUrl,
        TextScripts.Alias,
        FileScripts.Cat,
        ProcessScripts.ClearState,
        TextScripts.Echo,
        ProviderScripts.Get,
        HelpScript.Help,
        NetScripts.Fetch,
        NetScripts.Hi,
        ProcessScripts.Kill,
        FileScripts.Ls,
        MessageScript.M,
        NetScripts.Diagnostics,
        NetScripts.Peer,
        NetScripts.Peers,
        ProviderScripts.Remove,
        TopScript.Top,
    ];

    /// <summary>
    /// The program that a file stands for. A file only picks one of these, so writing one cannot run a guest's code in-process.
    /// </summary>
    public static ProcessProgram? Find(string path, ReadOnlyMemory<byte> file) =>
        All.FirstOrDefault(script => script.Path == path) is { } script && file.Span.SequenceEqual(script.Placeholder)
            ? script.Program
            : null;
}

/// <summary>A script whose code is the host's own. It runs in-process, with no more rights than its entry gives it.</summary>
/// <param name="usage">Its name, and then its arguments as <c>help</c> shows them.</param>
/// <param name="summary">What it does, in a sentence or two.</param>
/// <param name="run">
/// Gives the output for the arguments, or null if they are wrong. It fails by throwing <see cref="ScriptException"/>.
/// </param>
internal sealed class BuiltInScript(string usage, string summary, Func<ProcessContext, string, string?> run)
{
    public string Name { get; } = usage.Split(' ')[0];

    public ProcessId Id => new(Name, TerminalProcess.Id.Package);

    /// <summary>Its entry in <c>scripts.json</c>.</summary>
    public ScriptEntry Entry { get; init; } = new();

    public IReadOnlyList<string> OtherAliases { get; init; } = [];

    public string Help => $"{usage}\n    {summary}";

    public string Path => field ??= ScriptLauncher.PathOf(Id);

    /// <summary>What the VFS holds in place of a component.</summary>
    public byte[] Placeholder => Encoding.UTF8.GetBytes($"{Id} is built into this node.\n");

    public ProcessProgram Program => ProcessProgram.InProcess(
        process => Script.Run(arguments => run(process, arguments) ?? throw new ScriptException($"Usage: {Help}")));
}
