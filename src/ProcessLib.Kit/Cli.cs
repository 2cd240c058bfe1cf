using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace ProcessLib.Kit;

/// <summary>Parses a command line, runs its command, and turns what went wrong into a line and an exit code.</summary>
internal static class Cli
{
    public const int Failed = 1;
    public const int BadUsage = 2;
    public const int Interrupted = 130;

    private static readonly string[] Examples =
    [
        "pkit new demo -t fibonacci",
        "pkit run demo -c \"number:demo:template.os 10\"",
        "pkit watch demo",
    ];

    public static async Task<int> RunAsync(IReadOnlyList<string> arguments, KitContext kit, CancellationToken stopping)
    {
        using var registration = stopping.Register(kit.Screen.Stop);
        try
        {
            return await ParseAndRunAsync(arguments, kit, stopping);
        }
        finally
        {
            kit.Screen.Close();
            kit.Screen.Drain();
        }
    }

    internal static Command CreateRoot() => new("pkit", "Make, build, run and install Hyperware packages written in C#.")
    {
        new HelpOption(),
        new VersionOption(),
        new NewCommand(),
        new BuildCommand(),
        new RunCommand(),
        new WatchCommand(),
        new ReplayCommand(),
        new BootFakeNodeCommand(),
        new ChainCommand(),
        new RegisterCommand(),
        new BootRealNodeCommand(),
        new PublishCommand(),
        new StartPackageCommand(),
        new BuildStartPackageCommand(),
        new RemovePackageCommand(),
        new ExportDataCommand(),
        new ImportDataCommand(),
        new DeleteDataCommand(),
        new BackupCommand(),
        new RestoreCommand(),
        new InjectMessageCommand(),
        new ViewApiCommand(),
        new RunTestsCommand(),
        new DevUiCommand(),
        new ConformanceCommand(),
    };

    private static async Task<int> ParseAndRunAsync(IReadOnlyList<string> arguments, KitContext kit, CancellationToken stopping)
    {
        var root = CreateRoot();

        // A message's body may begin with '@'.
        var line = root.Parse(arguments.Count == 0 ? ["--help"] : arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        var command = line.CommandResult.Command;
        if (line.Action is ParseErrorAction)
        {
            foreach (var error in line.Errors)
                kit.Screen.Fail(error.Message);
            kit.Screen.Say($"See `pkit {(command == root ? "" : command.Name + " ")}--help`.");
            return BadUsage;
        }

        if (line.Action is not null || command is not KitCommand chosen)
            return ShowBuiltIn(line, kit.Screen);

        try
        {
            return await chosen.RunAsync(line, kit, stopping);
        }
        catch (OperationCanceledException) when (stopping.IsCancellationRequested)
        {
            return Interrupted;
        }
        catch (Exception e) when (KitException.IsForUser(e))
        {
            kit.Screen.Fail(e.Message);
            return Failed;
        }
    }

    private static int ShowBuiltIn(ParseResult line, Screen screen)
    {
        using var text = new StringWriter();
        var exitCode = line.Invoke(new InvocationConfiguration { Output = text, Error = text });
        screen.Print(text.ToString().TrimEnd());
        if (line.Action is HelpAction)
            screen.Print(string.Join("\n  ", ["\nExamples:", .. (line.CommandResult.Command as KitCommand)?.Examples ?? Examples]));
        return exitCode;
    }
}
