namespace ProcessLib.Tests;

/// <summary>An app on a node, and a user who has logged in.</summary>
public abstract class AppFixture : WebFixture
{
    private int _writers;

    protected WebUser User { get; private set; } = null!;

    [SetUp]
    public async Task LogIn() => User = await WebUser.LogInAsync(Node);

    [TearDown]
    public void LogOut() => User.Dispose();

    /// <summary>Runs an app, and waits until it has bound its routes.</summary>
    protected async Task Start(Action<ProcessApp> configure)
    {
        Launch(configure);
        await Test.WaitForPrintAsync("is running");
    }

    /// <summary>Gives the crash report of an app that cannot start.</summary>
    protected async Task<string?> FailureOf(Action<ProcessApp> configure) => (await Test.WaitForExitAsync(Launch(configure).Process)).Error;

    /// <summary>Fills the package's drives, each file with its own path.</summary>
    protected Task Put(params string[] files)
    {
        var writer = Test.AddProbe($"writer-{++_writers}:demo:pub.os");
        Node.Grant(writer.Address.Process, Vfs.VfsCapabilities.Root(Node.Name));
        return writer.RunAsync(process =>
        {
            var drive = process.Vfs.CreateDrive("pkg");
            foreach (var file in files)
            {
                if (file.Contains('/'))
                    drive.Directory(file[..file.LastIndexOf('/')]).Create();
                drive.File(file).WriteAllText(file);
            }
        });
    }

    protected Task<(int Status, string Text)> Call(string method, string path, string? json = null) =>
        User.SendAsync(method, Root + path, json);

    /// <summary>Gives why the app refuses a message. The request is marked, so that the caller hears on Hyperdrive too.</summary>
    protected string? RefusalOf(string body) => Assert.ThrowsAsync<SendException>(() =>
        Node.CallAsync(Ask(Local(Root[1..]), body) with { Metadata = ErrorResponse.Mark }).WaitAsync(WebUser.Patience))!.Error.Refusal;

    private Address Launch(Action<ProcessApp> configure) => Test.AddProcess(
        Root[1..],
        process =>
        {
            var app = ProcessApp.Create();
            configure(app);
            app.OnStart(() => process.Print("is running"));
            app.Run();
        },
        definition => definition with { Capabilities = [.. definition.Capabilities, Vfs.VfsCapabilities.Root(Node.Name)] });
}
