using ProcessLib.Channels;
using ProcessLib.Vfs;

namespace ProcessLib.Tests;

public sealed class IsolationTests : PermissionFixture
{
    private const string NoRead = """{"Err":"NoReadCap"}""";
    private const string OthersFile = "/b:test.os/pkg/main.wasm";
    private const string OthersDrive = """{"process":"vfs:distro:sys","params":{"kind":"read","drive":"/b:test.os/pkg"}}""";

    private static readonly string[] Forbidden =
    [
        B, "absent:c:test.os", "kernel:distro:sys", "state:distro:sys", "net:distro:sys", "eth:distro:sys", "http-client:distro:sys",
        "host:distro:sys", "terminal:terminal:sys", "main:app-store:sys", "homepage:homepage:sys", "tester:tester:sys",
        "broker:channels:sys",
    ];

    protected override NodeOptions Options =>
        base.Options with { Permissions = new() { Isolate = true }, Http = new() { IsFakeNode = true } };

    [Test]
    public async Task An_ordinary_plug_in_needs_no_list()
    {
        const string Services = """ "vfs:distro:sys","kv:distro:sys","sqlite:distro:sys","http-server:distro:sys","timer:distro:sys" """;
        await Install(Tenant("a", Services, Services, isPublic: false));

        var outcome = await In(A, process =>
        {
            process.SetState(7);
            process.Sleep(TimeSpan.Zero);
            process.Vfs.CreateDrive("data").File("f").WriteAllText("file");
            process.KeyValue.Open<string, string>("db").Set("k", "value");
            process.Sqlite.Open("db").Execute($"CREATE TABLE t (n)");
            const string Bind = """{"Bind":{"path":"/","authenticated":false,"local_only":false,"cache":false}}""";
            return process.Call(Ask(process.Local(SystemProcesses.HttpServer), Bind)).Text;
        });
        var child = await Spawn(A, options => options with { Capabilities = InfoOf(A).Capabilities });

        Assert.That((outcome, await Ping(A, child), await Ping(child, A)), Is.EqualTo(("""{"Ok":null}""", "pong", "pong")));
        Assert.That(Printed, Is.EqualTo("successfully installed a:test.os"));
    }

    [Test]
    public async Task Nothing_else_is_reached_though_it_is_requested_public_or_granted()
    {
        Node.StartChannelBroker();
        await Install(Tenant("a", string.Join(',', Forbidden.Select(id => $"\"{id}\"").Append(Vfs)), networking: true));
        await Install(Tenant("b", grants: $"\"{A}\""));
        var child = await Spawn(A, options => options with { IsPublic = true, Grants = [new(ProcessId.Parse(B))] });

        foreach (var target in Forbidden)
        {
            Node.Grant(ProcessId.Parse(A), Capability.Messaging(Local(target)));
            Assert.That((await Ping(A, target), await Ping(child, target)), Is.EqualTo(("refused", "refused")), target);
            Assert.That(Printed, Does.Contain($"a:test.os is isolated, and {target} is not listed for it."));
        }

        await In(A, process => process.Call(Ask(ProcessId.Parse(B).At("other.os"), "")).Text);
        Assert.That((await Ping(B, child), Heard.Count), Is.EqualTo(("refused", 0)));
        Assert.That(Printed, Does.Contain("networking is not listed").And.Not.Contain("manifest"));
    }

    [TestCase(B)]
    [TestCase("b:test.os")]
    public async Task A_list_opens_one_way_for_one_package_and_outlasts_upgrades_and_boots(string item)
    {
        await Install(Tenant("b", $"\"{A}\"", $"\"{A}\"", isPublic: false));
        await Install(Tenant("a", $"\"{B}\"", $"\"{B}\"", isPublic: false), [item]);
        await Install(Tenant("c", $"\"{B}\""));
        await Install(Tenant("a", $"\"{B}\"", $"\"{B}\"", isPublic: false));
        await Reboot(Options);

        Assert.That((await Ping(A, B), await Ping(B, A), await Ping("main:c:test.os", B)), Is.EqualTo(("pong", "refused", "refused")));

        await Install(Tenant("a", $"\"{B}\""), allow: []);
        Assert.That(await Ping(A, B), Is.EqualTo("refused"));
    }

    [Test]
    public async Task A_rollback_brings_the_old_list_back_and_a_restart_keeps_it()
    {
        await Install(Tenant("b"));
        await Install(Tenant("c"));
        await Install(Tenant("a"), [B]);
        var broken = Package.Load(Draft("a").Process("main", "trap").Folder);

        Assert.ThrowsAsync<PackageException>(() => Node.InstallAsync(broken, new InstallOptions { Allow = ["*"], TrialTime = Second }));
        Assert.That((await Ping(A, B), await Ping(A, "main:c:test.os")), Is.EqualTo(("pong", "refused")));

        await Node.RestartPackageAsync(broken.Id);
        Assert.That((await Ping(A, B), await Ping(A, "main:c:test.os")), Is.EqualTo(("pong", "refused")));
    }

    [Test]
    public async Task The_nodes_list_is_for_all_and_a_star_lifts_the_isolation()
    {
        await Reboot(new PermissionOptions { Isolate = true, Allow = ["prices:shop:example.com", "networking"] });
        Test.AddProcess("prices:shop:example.com", Guests.Load("", "agent v1"u8.ToArray())!);
        await Install(Tenant("a", networking: true));
        await Install(Tenant("b", VfsRoot), ["*"]);

        Assert.That(
            (await Ping(A, "prices:shop:example.com"), await Ping(A, B), await Ping(B, A)), Is.EqualTo(("ping", "refused", "pong")));
        Assert.That(InfoOf(A).Capabilities, Does.Contain(Capability.Network(Node.Name)));
        Assert.That(InfoOf(B).Capabilities, Does.Contain(VfsCapabilities.Root(Node.Name)));
    }

    [Test]
    public async Task A_list_isolates_its_package_on_a_node_that_isolates_no_other()
    {
        await Reboot(new PermissionOptions());
        await Install(Tenant("a"), allow: []);
        await Install(Tenant("b"));

        Assert.That((await Ping(A, B), await Ping(B, A)), Is.EqualTo(("refused", "pong")));
    }

    [TestCase(VfsRoot)]
    [TestCase(OthersDrive)]
    [TestCase("""{"process":"vfs:distro:sys","params":{"kind":"read","drive":"/a:test.os.evil/pkg"}}""")]
    [TestCase("""{"process":"kv:distro:sys","params":{"kind":"write","db_key":[{"package_name":"b","publisher_node":"test.os"},"db"]}}""")]
    [TestCase("""{"process":"eth:distro:sys","params":{"root":true}}""")]
    [TestCase("""{"process":"net:distro:sys","params":{"root":true}}""")]
    [TestCase("""{"process":"kernel:distro:sys","params":"network"}""")]
    [TestCase("""{"process":"main:b:test.os","params":"admin"}""")]
    public async Task Listing_a_process_gives_none_of_its_other_capabilities_even_to_an_earlier_install(string request)
    {
        string[] list = ["eth:distro:sys", "net:distro:sys", B];
        await Reboot(new PermissionOptions());
        await Install(Tenant("b"));
        await Install(Tenant("a", request));
        Assert.That(InfoOf(A).Capabilities, Has.Count.EqualTo(4));

        await Reboot(new PermissionOptions { Isolate = true, Allow = list });
        await Install(Tenant("b"));
        Assert.That(InfoOf(A).Capabilities, Has.Count.EqualTo(3));

        await Install(Tenant("a", request));
        Assert.That((InfoOf(A).Capabilities.Count, WithheldFrom(A).Length > 0), Is.EqualTo((3, true)));
    }

    [Test]
    public async Task A_listed_capability_is_given()
    {
        await Install(Tenant("b"));
        await Install(Tenant("a", $"{Vfs},{OthersDrive}"), ["""vfs:distro:sys({"drive": "/b:test.os/pkg", "kind": "read"})"""]);

        Assert.That(await In(A, process => Read(process, OthersFile)), Is.EqualTo("""{"Len":6}"""));
    }

    [Test]
    public async Task A_message_brings_a_listed_processs_own_capability_but_not_the_way_to_a_drive()
    {
        await Install(Tenant("b"), [A]);
        await Install(Tenant("a", Vfs), [B]);
        Capability[] offered = [VfsCapabilities.Read(Node.Name, "/b:test.os/pkg"), new(Local(B), "\"ticket\"")];

        var order = Order((a, request) =>
        {
            a.SaveCapabilities(request.Capabilities);
            return $"{request.Capabilities.Count} {a.Holds(offered[1])} {Read(a, OthersFile)}";
        });

        var outcome = await In(B, b => b.Call(Ask(Local(A), order) with { Capabilities = offered }).Text);

        Assert.That(outcome, Is.EqualTo($"2 True {NoRead}"));
        Assert.That(Printed, Does.Contain("kept a capability from a:test.os"));
    }

    [Test]
    public async Task Grants_put_nothing_in_the_store_of_another_or_of_a_service()
    {
        await Install(Tenant("b"));
        await Install(Tenant("a", Vfs, """{"process":"main:b:test.os","params":"junk"},{"process":"vfs:distro:sys","params":"junk"}"""));
        await Spawn(A, options => options with { Grants = [new(ProcessId.Parse(B), "\"junk\""), new(SystemProcesses.Vfs, "\"junk\"")] });

        Assert.That(Node.GetProcesses().Values.SelectMany(info => info.Capabilities).Select(held => held.Params), Has.None.Contain("junk"));
    }

    [Test]
    public async Task On_exit_requests_stay_inside_at_an_end_and_at_a_boot([Values] bool atBoot)
    {
        await Install(Tenant("a", Vfs));
        await Install(Tenant("b", grants: $"\"{A}\""));
        var child = await Spawn(A, options => options with
        {
            Capabilities = InfoOf(A).Capabilities,
            OnExit = OnExit.Send([new Request(Local(B), "bye"), new Request(Local(A), "bye")]),
        });

        if (atBoot)
            await Reboot(Options);
        else
            await Node.SendAsync(new Request(Local(child), Order((_, _) => "end")));
        await Test.WaitUntilIdleAsync();

        Assert.That(Heard, Is.EqualTo(new[] { $"{A}: bye" }));
    }

    [Test]
    public async Task A_request_cannot_be_passed_on_to_another_nor_its_caller_messaged()
    {
        await Install(Tenant("a"));
        await Install(Tenant("c"));
        await Install(Tenant("b"), [A]);

        var outcome = await In(B, b => b.Call(Ask(Local(A), Order((a, _) =>
        {
            a.Standard.SendRequest(new Request(Local("main:c:test.os"), "passed on") { Inherit = true });
            a.Standard.SendRequest(new Request(Local(B), "passed back") { Inherit = true });
            return "answered";
        }))).Text);
        await Test.WaitUntilIdleAsync();

        Assert.That((outcome, Heard.Count), Is.EqualTo(("answered", 0)));
    }

    [Test]
    public async Task Rewriting_the_manifest_gains_nothing()
    {
        await Install(Tenant("b"));
        await Install(Tenant("a", Vfs));
        var greedy = File.ReadAllText(Tenant("a", $"{Vfs},{VfsRoot}").PathOf("pkg/manifest.json"));
        await In(A, process =>
        {
            process.Vfs.File("/a:test.os/pkg/manifest.json").WriteAllText(greedy);
            return "";
        });
        await Reboot(Options);

        Assert.That(await ReadFile("/a:test.os/pkg/manifest.json"), Is.EqualTo(greedy));
        Assert.That(await In(A, process => Read(process, OthersFile)), Is.EqualTo(NoRead));
    }

    [Test]
    public async Task A_root_script_is_isolated_too_and_still_answers_and_fails([Values] bool isFromBefore)
    {
        if (isFromBefore)
            await Reboot(new PermissionOptions());
        const string Root = "\"root\":true,\"request_networking\":true";
        await Install(Tenant("b"));
        await Install(Draft("a").Script("caps", Root).Script("call", Root).Script("throw", Root));
        await Reboot(Options);

        Assert.That(await Type("caps:a:test.os"), Does.Contain("terminal:terminal:sys").And.Not.Contain("distro"));
        Assert.That(await TypeBad($"call:a:test.os our@{B}"), Does.Contain("is isolated"));
        Assert.That(await TypeBad("throw:a:test.os x"), Does.Contain("no good: x"));
        Assert.That(await Type($"m our@{B} hi -a 5"), Does.Contain("pong"));
    }

    [Test]
    public async Task The_broker_connects_only_those_that_may_message_each_other()
    {
        await Reboot(new PermissionOptions { Isolate = true, Allow = ["broker:channels:sys"] });
        Node.StartChannelBroker();
        const string Broker = "\"broker:channels:sys\"";
        await Install(Tenant("a", Broker).Process("server", "puppet", Broker));
        await Install(Tenant("b", Broker));
        foreach (var provider in (string[])["server:a:test.os", B])
            await Connect(provider, new AppSpec("server") { Provides = ["echo"] });

        // Two providers of one name would fail the client.
        await Connect(A, new AppSpec("client") { Depends = [new("echo")] });

        Assert.That(Printed, Does.Contain($"{A} is connected"));
        Assert.That(InfoOf(A).Capabilities.Select(held => held.Issuer), Does.Contain(Local("server:a:test.os")).And.Not.Contain(Local(B)));

        async Task Connect(string name, AppSpec spec)
        {
            await Node.SendAsync(new Request(Local(name), Order((process, _) =>
            {
                process.Channels.Connect(spec);
                process.Print($"{name} is connected");
                return null;
            })));
            await Test.WaitUntilIdleAsync();
        }
    }

    [TestCase("channels:sys")]
    [TestCase("shop:example.com")]
    public async Task A_package_cannot_take_the_id_of_the_nodes_own_or_its_programs(string id)
    {
        Test.AddProbe("prices:shop:example.com");

        var error = Assert.ThrowsAsync<PackageException>(() => Node.InstallAsync(Tenant("a").Folder, PackageId.Parse(id)));

        Assert.That(error.Message, Does.Contain("cannot have this id"));
        Assert.That(ProcessesOf("shop:example.com"), Is.EqualTo(new[] { "prices" }));
    }

    [TestCase("api.example.com")]
    [TestCase("localhost:5000")]
    [TestCase("https://api.example.com/v1")]
    [TestCase("https://*")]
    [TestCase("ftp://example.com")]
    [TestCase("Vfs:distro:sys")]
    [TestCase("*:shop:example.com")]
    [TestCase("vfs:distro:sys(root)")]
    [TestCase(" networking")]
    [TestCase("")]
    public void A_wrong_item_is_named(string item)
    {
        var atStart = Assert.ThrowsAsync<NodeStartException>(
            () => Node.StartAsync(new() { Permissions = new() { Isolate = true, Allow = [item] } }));
        var atInstall = Assert.ThrowsAsync<ArgumentException>(() => Install(Tenant("a"), [item]));

        Assert.That(new[] { atStart.Message, atInstall.Message }, Has.All.Contain($"Allow has '{item}'. List a process"));
    }

    [Test]
    public void A_list_with_no_isolation_is_a_mistake() => Assert.That(
        () => Node.StartAsync(new() { Permissions = new() { Allow = [B] } }),
        Throws.TypeOf<NodeStartException>().With.Message.Contain("Isolate is off"));
}
