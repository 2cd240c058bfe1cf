namespace ProcessLib.Kit.Tests;

[SetUpFixture]
internal sealed class SharedSetUp
{
    [OneTimeTearDown]
    public void RemoveInstalledKit() => InstalledKit.Remove();
}
