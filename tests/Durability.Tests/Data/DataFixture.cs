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

    protected static string DrivesIn(string home) => Path.Join(home, "vfs", Homes.OnDisk($"{Id}"));

    protected string NewPath() => _folder.PathOf($"déjà vu {++_paths}");

    /// <summary>A process of the customer's package that the test drives, in place of an installed one.</summary>
    protected Probe Owner() => Test.AddProbe($"main:{Id}");

    protected async Task InstallWith(string text, PackageId? id = null)
    {
        await Node.InstallAsync(Customer.PackageOf(id));
        Assert.That(await Node.AskAsync($"write {text}", id), Is.EqualTo("done"));
    }

    protected async Task<string> Export()
    {
        var file = NewPath();
        await Node.ExportDataAsync(Id, file);
        return file;
    }

    /// <summary>Imports a file that must be refused and leave nothing behind, and gives the reason.</summary>
    protected async Task<string> Refusal(string file)
    {
        var importing = Node.ImportDataAsync(Id, file);
        await Task.WhenAny(importing);
        Assert.That(importing.Exception?.InnerException, Is.TypeOf<PackageException>());
        Assert.That(Directory.GetFileSystemEntries(Path.Join(Node.Home, "data-staging")), Is.Empty);
        return importing.Exception!.InnerException!.Message;
    }

    /// <summary>A copy of the home, as a kill at this moment would leave it.</summary>
    protected string Crash()
    {
        var copy = NewPath();
        Homes.Copy(Node.Home, copy);
        return copy;
    }
}
