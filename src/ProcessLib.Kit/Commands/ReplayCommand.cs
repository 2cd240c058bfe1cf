using System.CommandLine;
using System.Diagnostics;

namespace ProcessLib.Kit;

internal sealed class ReplayCommand : KitCommand
{
    private readonly Argument<string> _file;
    private readonly Option<bool> _list;
    private readonly Option<int?> _until;
    private readonly Option<string> _package;
    private readonly Option<bool> _inProcess;
    private readonly Option<bool> _debug;
    private readonly Option<int?> _verbosity;
    private readonly BuildFlags _build;

    public ReplayCommand()
        : base("replay", null, "Run a recorded process again, with no node")
    {
        _file = this.Argument<string>("FILE", "A .recording from `pkit run --record`").AsPath();
        _list = this.Option<bool>("--list", null, "Run nothing, and list its messages and what it did");
        _until = this.Option<int?>("--until", null, "Stop at this message of the list; under a debugger, break there", "NUMBER")
            .Within(1, int.MaxValue);
        _package = this.PathOption("--package", null, "Build this package, and run its code in place of the recorded component", "DIR");
        _inProcess = this.Option<bool>("--in-process", null, "Run the C# of --package, or of this folder, inside pkit");
        _debug = this.Option<bool>("--debug", null, "As --in-process, and wait for a debugger to attach");
        _verbosity = this.Option<int?>("--verbosity", null, "The highest level of print to show [default: the recorded node's]", "LEVEL")
            .Within(0, 3);
        _build = new BuildFlags(this);
    }

    public override IReadOnlyList<string> Examples =>
    [
        "pkit replay runs/demo_demo_template.os-1.recording",
        "pkit replay runs/demo_demo_template.os-1.recording --list",
        "pkit replay runs/demo_demo_template.os-1.recording --package demo --debug --until 7",
    ];

    public override async Task<int> RunAsync(ParseResult line, KitContext kit, CancellationToken stopping)
    {
        var (file, until) = (RecordingFile.Read(line.GetRequiredValue(_file)), line.GetValue(_until));
        if (until > file.MessageCount)
            throw new KitException(file.Damage ?? $"--until is {until}, and the recording has {file.MessageCount} messages. See --list.");
        if (line.GetValue(_list))
            return List(file, line, kit.Screen);

        var settings = _build.Read(line) with { InProcess = line.GetValue(_inProcess) || line.GetValue(_debug), BuildsUi = false };
        var package = line.GetValue(_package) ?? (settings.InProcess ? "." : null);
        var verbosity = line.GetValue(_verbosity) ?? file.Header.Verbosity;
        var replay = new Replay(file)
        {
            Program = package is null ? null : await BuildAsync(new PackageBuild(package, null, settings, kit), file.Header, stopping),
            Until = until,
            OnPrint = print =>
            {
                if (print.Verbosity <= verbosity)
                    kit.Screen.Print(print.ToTerminalLine());
            },
        };
        if (line.GetValue(_debug) && !Debugger.IsAttached)
        {
            kit.Screen.Say($"Attach a debugger to process {Environment.ProcessId}.");
            while (!Debugger.IsAttached)
                await Task.Delay(100, stopping);
        }

        var result = await Task.Run(() => replay.Run(stopping), stopping);
        kit.Screen.Say(result.Text);
        return result.IsGood ? 0 : Cli.Failed;
    }

    /// <summary>Gives the file that now stands for the recorded process's component.</summary>
    private static async Task<string> BuildAsync(PackageBuild build, RecordingHeader header, CancellationToken stopping)
    {
        if (!build.IsSourceFolder)
            throw new KitException($"{build.Folder} is not a package's folder. Give that of {header.Address.Package} with --package.");
        await build.RunUnlessPrebuiltAsync(stopping);

        var (built, name) = (build.Settings.InProcess ? build.Load() : null, header.WasmPath.Split("/pkg/", 2)[^1]);
        var components = Files.Under(build.PathOf("pkg"), _ => true)
            .Where(path => Path.GetRelativePath(build.PathOf("pkg"), path).Replace('\\', '/') == name);
        return (built is null ? components.FirstOrDefault() : built.Assemblies.GetValueOrDefault(name)) ?? throw new KitException(
            $"{header.Address.Process} ran {(name.Length == 0 ? "a component of its host's own" : $"pkg/{name}")}, which " +
            $"{build.Folder} {(built is null ? "does not have" : "does not build from C#")}. Give its own package with --package.");
    }

    private int List(RecordingFile file, ParseResult line, Screen screen)
    {
        Option[] forRunning = [_until, _package, _inProcess, _debug];
        if (forRunning.FirstOrDefault(option => line.GetResult(option) is { Implicit: false }) is { } other)
            throw new KitException($"--list runs nothing, so {other.Name} does not go with it. Give one of them.");
        foreach (var text in Conversation.Of(file))
            screen.Print(text);
        return file.Damage is null ? 0 : Cli.Failed;
    }
}
