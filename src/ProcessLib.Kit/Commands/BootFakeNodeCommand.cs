using System.CommandLine;

namespace ProcessLib.Kit;

internal sealed class BootFakeNodeCommand : KitCommand
{
    private readonly FakeNodeFlags _node;

    public BootFakeNodeCommand()
        : base("boot-fake-node", "f", "Run a node for development, with its terminal. It needs no chain") =>
        _node = new FakeNodeFlags(this, "~/.pkit/nodes/NAME");

    public override IReadOnlyList<string> Examples => ["pkit boot-fake-node", "pkit boot-fake-node -f fake2.dev -p 8081 --persist"];

    public override async Task<int> RunAsync(ParseResult line, KitContext kit, CancellationToken stopping)
    {
        await using var fake = await _node.BootAsync(
            line, kit, isTemporary: false, () => NodeAddressFlags.DefaultPort, print => kit.Screen.Print(print.ToTerminalLine()), stopping);
        kit.Screen.Say(fake.Greeting);
        await NodeConsole.RunAsync(fake.Node, kit, stopping);
        return 0;
    }
}
