namespace ProcessLib.Kit.Tests;

/// <summary>What the folders around a package, and the systems that it is cloned to, do to its build.</summary>
internal sealed class SurroundingsTests : KitFixture
{
    [TestCase("My%20Work", "'%20'")]
    [TestCase("a%3Bb", "'%3B'")]
    public async Task A_folder_that_MSBuild_would_misread_is_named_and_nothing_strays(string parent, string named)
    {
        var package = WithProject($"{parent}/app");

        Assert.That(await FailAsync("build", package), Does.Contain(named).And.Contain("Rename"));
        Assert.That(Directory.GetDirectories(PathOf("")), Is.EqualTo(new[] { PathOf(parent) }));
    }

    [TestCase("8.0.100")]
    [TestCase("99.0.100")]
    public async Task A_pin_to_another_SDK_is_named_first(string version)
    {
        var pin = Write("work/global.json", $$"""{"sdk": {"version": "{{version}}"} } // ours""");

        Assert.That(await FailAsync("build", WithProject("work/app")), Does.StartWith($"error: {pin} pins the .NET SDK to {version}"));
    }

    [Test]
    public void Every_template_can_be_checked_out_on_Windows() => Assert.That(
        Template.All.SelectMany(template => template.GetFiles(new PackageId("app", "test.os"), template.HasUi, "1.0.0").Keys),
        Has.None.Match("[<>:\"|?*]"));

    [Test]
    public async Task A_name_that_Windows_keeps_for_a_device_is_refused([Values("con", "aux", "com1")] string name) =>
        Assert.That(await FailAsync("new", PathOf("app"), "-a", name), Does.Contain("Windows").And.Contain($"my-{name}"));

    private string WithProject(string folder)
    {
        Write($"{folder}/pkg/manifest.json", "[]");
        Write($"{folder}/app/app.csproj", "<Project><Target Name=\"Restore\" /></Project>");
        return PathOf(folder);
    }
}
