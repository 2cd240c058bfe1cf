using System.CommandLine;

namespace ProcessLib.Kit;

internal sealed class RestoreCommand : KitCommand
{
    private readonly Argument<string> _file;
    private readonly Argument<string> _home;

    public RestoreCommand()
        : base("restore", null, "Make a node's home from a backup")
    {
        _file = this.Argument<string>("FILE", "What backup wrote").AsPath();
        _home = this.Argument<string>("HOME", "A new or empty folder").AsPath();
    }

    public override IReadOnlyList<string> Examples => ["pkit restore node.tar.gz restored"];

    public override async Task<int> RunAsync(ParseResult line, KitContext kit, CancellationToken stopping)
    {
        var home = Path.GetFullPath(line.GetRequiredValue(_home));
        try
        {
            var name = await Node.RestoreBackupAsync(line.GetRequiredValue(_file), home, stopping);

            // With this mark, a fake node that boots without --persist would wipe what was just restored.
            File.Delete(Path.Join(home, FakeHome.MarkerName));
            kit.Screen.Print($"Restored {name} in {home}. Boot a node of that name on it, and only once the old one has stopped.");
            return 0;
        }
        catch (InvalidDataException e)
        {
            throw new KitException(e.Message, e);
        }
    }
}
