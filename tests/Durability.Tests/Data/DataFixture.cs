namespace ProcessLib.Durability.Tests;

/// <summary>A node whose home outlasts a reboot, and a folder for archives and other homes.</summary>
public abstract class DataFixture : NodeFixture
{
    private TempFolder _folder = null!;
    private int _paths;

    protected static PackageId Id => Customer.Id;

    protected override NodeOptions Options => Customer.OptionsFor(_folder.PathOf($"home {TestContext.CurrentContext.Test.ID}"));

    [OneTimeSetUp]
    public void MakeFolder() => _folder = new TempFolder();

    [OneTimeTearDown]
    public void DeleteFolder() => _folder.Dispose();

    protected static Task<string> Tell(Probe probe, string request) => probe.RunAsync(process => Customer.Answer(process, request));

    protected string NewPath() => _folder.PathOf($"déjà vu {++_paths}");

    /// <summary>A process of the customer's package that the test drives, in place of an installed one.</summary>
    protected Probe Owner() => Test.AddProbe($"main:{Id}");

    protected async Task InstallWith(string text, PackageId? id = null)
    {
        await Node.InstallAsync(Customer.PackageOf(id));
        Assert.That(await Node.AskAsync($"write {text}", id), Is.EqualTo("done"));
    }

    /// <summary>A copy of the home, as a kill at this moment would leave it.</summary>
    protected string Crash()
    {
        var copy = NewPath();
        Homes.Copy(Node.Home, copy);
        return copy;
    }
}
