namespace ProcessLib.Kit.Tests;

internal sealed class UserFeedTests : KitFixture
{
    [Test]
    public void An_update_replaces_a_rebuilt_package_and_keeps_earlier_versions()
    {
        Write("feed/ProcessLib.0.1.0.nupkg", "old version");
        Write("feed/ProcessLib.0.2.0-rc.1.nupkg", "old build");
        Write("tool/ProcessLib.0.2.0-rc.1.nupkg", "new build");

        var feed = UserFeed.Update(PathOf("feed"), NuGetFile.AllIn(PathOf("tool")));

        Assert.That(feed.Version, Is.EqualTo("0.2.0-rc.1"));
        Assert.That(Files.In(PathOf("feed")).Select(File.ReadAllText), Is.EquivalentTo(new[] { "old version", "new build" }));
    }

    [Test]
    public void Only_another_build_of_a_carried_version_leaves_the_cache()
    {
        Write("tool/ProcessLib.0.1.0.nupkg", "new build");
        Write("tool/ProcessLib.Vfs.0.1.0.nupkg", "same build");
        var (stale, same, older, other) = (
            Cache("processlib", "0.1.0"),
            Cache("processlib.vfs", "0.1.0"),
            Cache("processlib", "0.0.9"),
            Cache("nunit", "0.1.0"));

        UserFeed.Update(PathOf("feed"), NuGetFile.AllIn(PathOf("tool"))).EvictStaleCopies(PathOf("cache"));

        Assert.That(stale, Does.Not.Exist);
        Assert.That(new[] { same, older, other }, Has.All.Exist);
    }

    private string Cache(string id, string version)
    {
        Write($"cache/{id}/{version}/.nupkg.metadata", "");
        return Write($"cache/{id}/{version}/{id}.{version}.nupkg", "same build");
    }
}
