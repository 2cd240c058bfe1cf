namespace ProcessLib.Tests;

/// <summary>Hyperdrive compiles a child after <c>spawn</c> has returned.</summary>
public sealed class SlowStartTests : AppFixture
{
    protected override NodeOptions Options => new NodeOptions
    {
        ProgramLoader = (_, _) => ProcessProgram.InProcess(process =>
        {
            ((IncomingRequest)process.Receive()).Respond("first");
            while (true)
                process.Receive();
        }),
    }.LikeHyperdrive(spawnTime: 12 * Second);

    [Test]
    public async Task The_first_call_to_a_child_waits_for_its_start_and_the_next_does_not([Values] bool blocks)
    {
        var (parent, child) = await SpawnAsync();
        Task<IncomingResponse> CallAsync() => blocks
            ? parent.CallAsync(new Request(child, ""))
            : parent.RunAsync(process => process.CallAsync(new Request(child, "")));

        var first = CallAsync();
        await Test.AdvanceAsync(11 * Second);
        Assert.That(first.IsCompleted, Is.False);
        await Test.AdvanceAsync(Second);
        Assert.That((await first).Text, Is.EqualTo("first"));

        var second = CallAsync();
        await Test.AdvanceAsync(5 * Second);
        Assert.That(() => second, Throws.TypeOf<SendException>().With.Message.Contain("within 5 s"));
    }

    [Test]
    public async Task A_timeout_that_the_caller_gives_is_kept()
    {
        var (parent, child) = await SpawnAsync();
        var call = parent.CallAsync(Ask(child, "", seconds: 2));
        await Test.AdvanceAsync(2 * Second);

        Assert.That(() => call, Throws.TypeOf<SendException>());
    }

    private async Task<(Probe Parent, Address Child)> SpawnAsync()
    {
        var parent = Test.AddProbe("parent");
        return (parent, await parent.RunAsync(process =>
        {
            var file = process.Vfs.CreateDrive("code").File("child.wasm");
            file.WriteAllText("stands in");
            return process.Spawn(new SpawnOptions(file.Path));
        }));
    }
}
