namespace ProcessLib.Durability.Tests;

/// <summary>Starts a node with a test's own limits.</summary>
public abstract class LimitFixture : NodeFixture
{
    private const string ChildPath = "/probes:test.os/tmp/child";

    /// <summary>The program of every spawned child. By default it waits.</summary>
    protected Action<ProcessContext> Child { get; set; } = null!;

    protected static SpawnOptions NewChild => new(ChildPath);

    protected override NodeOptions Options => new()
    {
        DisabledPackages = NodeOptions.BuiltInPackages,
        ProgramLoader = (_, _) => ProcessProgram.InProcess(process => Child(process)),
    };

    [SetUp]
    public void ResetChild() => Child = process => process.Receive();

    protected static void AssertEnds(Task step, string limit) =>
        Assert.That(() => step, Throws.TypeOf<ProcessFailedException>().With.Message.Contains(limit));

    protected Task LimitTo(NodeLimits limits) => Reboot(Options with { Limits = limits });

    /// <summary>A probe that can spawn <see cref="NewChild"/>.</summary>
    protected async Task<Probe> AddParentAsync()
    {
        var parent = Test.AddProbe("parent");
        await parent.RunAsync(process => process.Vfs.File(ChildPath).WriteAllText(""));
        return parent;
    }
}
