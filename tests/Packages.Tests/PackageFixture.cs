namespace ProcessLib.Tests;

/// <summary>A node whose home outlasts a reboot, and a place to write packages.</summary>
public abstract class PackageFixture : NodeFixture
{
    private TempFolder _folder = null!;
    private int _folders;

    protected override NodeOptions Options =>
        new() { Home = _folder.PathOf($"home {TestContext.CurrentContext.Test.ID}"), ProgramLoader = Guests.Load };

    [OneTimeSetUp]
    public void MakeFolder() => _folder = new TempFolder();

    [OneTimeTearDown]
    public void DeleteFolder() => _folder.Dispose();

    protected string NewFolder() => _folder.PathOf($"déjà vu {++_folders}");

    /// <summary>A package <c>NAME:test.os</c>.</summary>
    protected Draft Draft(string name = "app") => new(NewFolder(), name);

    protected Task<Package> Install(Draft draft) => Node.InstallAsync(draft.Folder);

    protected async Task<string> Call(string process, string body) => (await Test.CallAsync(Local(process), body)).Text;

    protected IEnumerable<string> ProcessesOf(string package) =>
        Node.GetProcesses().Keys.Where(id => id.Package.ToString() == package).Select(id => id.Name).Order();

    protected async Task<string?> ReadFile(string path) =>
        TextOf((await Test.CallAsync(Local("vfs:distro:sys"), $$"""{"path":"{{path}}","action":"Read"}""")).Blob);

    /// <summary>Runs a line that must succeed, and gives what it printed.</summary>
    protected Task<string> Type(string line) => Type(line, succeeds: true);

    /// <summary>Runs a line that must fail, and gives what it printed.</summary>
    protected Task<string> TypeBad(string line) => Type(line, succeeds: false);

    private async Task<string> Type(string line, bool succeeds)
    {
        var before = Test.Prints.Count;
        var result = await Node.RunLineAsync(line).WaitAsync(Test.Patience);
        var printed = string.Join('\n', Test.Prints.Skip(before).Select(print => print.Text));
        Assert.That(result.Succeeded, Is.EqualTo(succeeds), printed);
        Assert.That(printed, Does.Contain(result.Error ?? ""));
        return printed;
    }
}
