namespace ProcessLib.Tests;

/// <summary>Packages whose .wasm files name a dialect, and become in-process programs of it.</summary>
public sealed class PackageTests : DialectFixture
{
    private const string Worker = "worker_1:my_app:test.os";
    private const string EarlyAnswer = """fake.dev@http_server:distro:sys {"Err":{"BadRequest":{"req":"?"}}}""";

    private TempFolder _folder = null!;

    protected override NodeOptions Options => new()
    {
        Home = _folder.PathOf($"home {TestContext.CurrentContext.Test.ID}"),
        ProgramLoader = (_, file) =>
            Enum.TryParse<Dialect>(Encoding.UTF8.GetString(file.Span), out var dialect)
                ? ProcessProgram.InProcess(Serve).WithDialect(dialect)
                : null,
    };

    [OneTimeSetUp]
    public void MakeFolder() => _folder = new TempFolder();

    [OneTimeTearDown]
    public void DeleteFolder() => _folder.Dispose();

    [Test]
    public async Task A_manifests_old_names_give_a_private_process_its_rights()
    {
        await Node.InstallAsync(Draft(Dialect.Kinode09));

        Assert.That(await Tell(AppId, "ask"), Is.EqualTo(EarlyAnswer));
        var installed = Node.GetProcesses()[ProcessId.Parse(AppId)];
        Assert.That(installed.Capabilities, Does.Contain(Capability.Messaging(Local("main:app-store:sys"))));
        Assert.That(
            Spell(installed.Capabilities, "kv"),
            Is.EqualTo(new[] { """{"kind":"read","db_key":[{"package_name":"my_app","publisher_node":"test.os"},"main"]}""" }));
    }

    [Test]
    public async Task A_chosen_dialect_reaches_children_and_scripts_and_survives_a_reboot([Values] bool throughAppStore)
    {
        var package = Draft(Dialect.Hyperware).WithDialect(Dialect.Kinode09);
        if (throughAppStore)
        {
            Assert.That(Encoding.UTF8.GetString(package.InstallBody()), Does.EndWith(""","dialect":"kinode-0.9"}}"""));
            await Test.CallAsync(
                new Request(SystemProcesses.AppStore.At(Node.Name), package.NewPackageBody())
                {
                    Blob = new Blob(package.Zip),
                    Timeout = Second,
                });
            await Test.CallAsync(new Request(SystemProcesses.AppStore.At(Node.Name), package.InstallBody()) { Timeout = Second });
        }
        else
        {
            await Node.InstallAsync(package);
        }

        Assert.That(await Tell(AppId, "spawn"), Is.EqualTo(Worker));
        Assert.That(await Tell(Worker, "ask"), Is.EqualTo(EarlyAnswer));

        await Reboot(Options);
        Assert.That((await Tell(AppId, "ask"), await Tell(Worker, "ask")), Is.EqualTo((EarlyAnswer, EarlyAnswer)));
        Assert.That((await Node.RunLineAsync("app:my_app:test.os ask").WaitAsync(Test.Patience)).Succeeded);
        await Test.WaitForPrintAsync(EarlyAnswer);
    }

    [Test]
    public async Task Installing_again_makes_the_choice_anew()
    {
        var package = Draft(Dialect.Hyperware, "app");
        Assert.That(Encoding.UTF8.GetString(package.InstallBody()), Does.Not.Contain("dialect"));
        await Node.InstallAsync(package.WithDialect(Dialect.Kinode09));
        Assert.That(await Tell("app:app:test.os", "ask"), Is.EqualTo(EarlyAnswer));

        await Node.InstallAsync(package);
        Assert.That(await Tell("app:app:test.os", "ask"), Is.EqualTo("Timeout"));
        await Reboot(Options);
        Assert.That(await Tell("app:app:test.os", "ask"), Is.EqualTo("Timeout"));
    }

    [Test]
    public void Underscores_are_refused_in_a_later_dialect() => Assert.That(
        () => Node.InstallAsync(Draft(Dialect.Kinode09).WithDialect(Dialect.Kinode1)),
        Throws.TypeOf<PackageException>().With.Message.Contains("'my-app:test.os'"));

    private static void Serve(ProcessContext process)
    {
        var server = process.Local(ProcessId.Parse("http_server:distro:sys"));
        while (process.Receive() is IncomingRequest request)
        {
            var answer = request.Text == "spawn" ? Spawn() : Probe();
            if (!request.ExpectsResponse)
            {
                process.Print(answer);
                return;
            }

            request.Respond(new Response(answer));
        }

        string Probe() => process.Standard.SendAndAwaitResponse(Ask(server, "?")) switch
        {
            IncomingResponse response => $"{response.Source} {response.Text}",
            var error => ((SendError)error).Kind.ToString(),
        };

        string Spawn() => process.Standard.Spawn(
            new SpawnOptions($"/{process.Package}/pkg/app.wasm")
            {
                Name = "worker_1",
                OnExit = OnExit.Restart,
                Capabilities = [Capability.Messaging(server)],
                Grants = [new(server.Process)],
            },
            out var error)?.ToString() ?? error.ToString();
    }

    private async Task<string> Tell(string process, string body) => (await Test.CallAsync(Local(process), body)).Text;

    private Package Draft(Dialect dialect, string name = "my_app")
    {
        var pkg = Directory.CreateDirectory(_folder.PathOf($"{Guid.NewGuid()}/pkg")).FullName;
        const string Rights = """
            "request_networking": false, "public": false, "grant_capabilities": ["http_server:distro:sys"],
            "request_capabilities": ["http_server:distro:sys", "vfs:distro:sys", "main:app_store:sys", {"process": "kv:distro:sys", "params": {"kind": "read", "db": "main"}}]
            """;
        File.WriteAllText(Path.Combine(pkg, "app.wasm"), dialect.ToString());
        File.WriteAllText(
            Path.Combine(pkg, "manifest.json"),
            $$"""[{"process_name": "{{name}}", "process_wasm_path": "/app.wasm", "on_exit": "Restart", {{Rights}} }]""");
        File.WriteAllText(Path.Combine(pkg, "scripts.json"), $$"""{"app.wasm": {"root": false, "wit_version": 0, {{Rights}} } }""");
        return Package.Load(pkg, new PackageId(name, "test.os"));
    }
}
