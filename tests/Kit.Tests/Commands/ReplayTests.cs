namespace ProcessLib.Kit.Tests;

internal sealed class ReplayTests : KitFixture
{
    private string _file = null!;

    [SetUp]
    public async Task RecordTwoMessages()
    {
        await RunAsync("run", EchoPackage(), "--record", PathOf("runs"), "-c", $"m our@{Echo} one -a 60", "-c", $"m our@{Echo} two -a 60");
        _file = Directory.GetFiles(PathOf("runs"), "*.recording").Single();
    }

    [Test]
    public async Task It_lists_the_conversation_and_stops_at_a_message()
    {
        var list = string.Join('\n', await RunAsync("replay", _file, "--list"));
        var stopped = await Start("replay", _file, "--until", "2").EndAsync();

        Assert.That(list, Does.Match(
            $@"^fake.dev@{Echo} starts at .*\n +1 +[\d.]+ s  gets a request from .*: one, .*\n +responds: one\n" +
            @" +2 .*: two, .*\n +responds: two\n" +
            "The recorded run was stopped there, or its node was.$"));
        Assert.That(stopped.Error.Lines.Single(), Does.StartWith("Stopped at message 2, where it gets a request").And.Contain(": two, "));
    }

    [Test]
    public async Task A_prebuilt_package_can_stand_in_for_the_recorded_component()
    {
        File.Delete(Directory.GetFiles(PathOf("runs"), "*.wasm").Single());
        Assert.That(await FailAsync("replay", _file), Does.Contain("The recorded component is not at"));

        var run = await Start("replay", _file, "--package", PathOf("echo")).EndAsync();
        Assert.That(run.Error.Lines.Single(), Does.StartWith("It did as recorded, to the end after message 2 of 2."));
    }

    [Test]
    public async Task A_damaged_file_is_replayed_as_far_as_it_goes_and_fails()
    {
        await File.WriteAllBytesAsync(_file, (await File.ReadAllBytesAsync(_file))[..^40]);
        foreach (var flags in new string[][] { [], ["--list"] })
        {
            var run = await Start(["replay", _file, .. flags]).EndAsync(exitCode: 1);
            Assert.That($"{run.Output}{run.Error}", Does.Contain("is damaged or cut short after message"));
        }
    }

    [Test]
    public async Task Each_mistake_is_one_line()
    {
        Assert.That(await FailAsync("run", PathOf("echo"), "--record", PathOf("more"), "--in-process"), Does.Contain("Only components"));
        Assert.That(await FailAsync("run", PathOf("echo"), "--record", _file, "-c", "echo"), Does.Contain("Cannot keep recordings in"));
        Assert.That(await FailAsync("replay", PathOf("absent.recording")), Does.Contain("absent.recording"));
        Assert.That(await FailAsync("replay", PathOf("runs")), Does.Contain("is a folder"));
        Assert.That(await FailAsync("replay", PathOf("echo/pkg/echo.wasm")), Does.Contain("is not a recording"));
        Assert.That(await FailAsync("replay", _file, "--until", "3"), Does.Contain("has 2 messages"));
        Assert.That(await FailAsync("replay", _file, "--list", "--until", "1"), Does.Contain("--until does not go with it"));
        Assert.That(await FailAsync("replay", _file, "--package", PathOf("runs")), Does.Contain("Give that of echo:template.os"));
        Assert.That(await FailAsync("replay", _file, "--package", PathOf("echo"), "--in-process"), Does.Contain("does not build from C#"));
        File.Delete(PathOf("echo/pkg/echo.wasm"));
        Assert.That(await FailAsync("replay", _file, "--package", PathOf("echo")), Does.Contain("ran pkg/echo.wasm, which"));
    }
}
