namespace ProcessLib.Kit.Tests;

/// <summary>A name with an underscore shows which dialect a package got, as only the early ones allow it.</summary>
internal sealed class DialectTests : KitFixture
{
    private const string Process = "echo:my_app:template.os";

    [Test]
    public async Task Start_package_chooses_the_dialect_on_a_running_node()
    {
        var (_, url) = await BootAsync();
        var package = EchoPackage("my_app");

        Assert.That(await FailAsync("start-package", package, "-u", url), Does.Contain("my-app:template.os"));
        await RunAsync("start-package", package, "-u", url, "--dialect", "kinode-0.9");
        Assert.That(await RunAsync("inject-message", Process, "ping", "-u", url), Has.Some.Contains("ping"));
    }

    [Test]
    public async Task Run_chooses_it_for_one_package()
    {
        var package = EchoPackage("my_app");

        Assert.That(await RunAsync("run", package, "--dialect", "kinode-0.7", "-c", $"m our@{Process} ping -a 60"), Does.Contain("ping"));
        Assert.That(await FailAsync("run", package, EchoPackage(), "--dialect", "kinode-0.7"), Does.Contain("one package"));
        var mistyped = await Start("run", package, "--dialect", "kinode").EndAsync(exitCode: 2);
        Assert.That(mistyped.Error.ToString(), Does.Contain("hyperware, kinode-1.0, kinode-0.9, kinode-0.7"));
    }
}
