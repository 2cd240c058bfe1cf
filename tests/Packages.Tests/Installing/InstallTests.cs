using System.IO.Compression;

namespace ProcessLib.Tests;

public class InstallTests : PackageFixture
{
    private const string Main = "main:app:test.os";
    private const string Vfs = "\"vfs:distro:sys\"";

    private static readonly PackageId App = new("app", "test.os");

    [Test]
    public async Task A_process_starts_with_what_its_manifest_asks_for_INS_3()
    {
        await Install(
            Draft()
                .Process(
                    "main",
                    requests: """ "absent:other:test.os", {"process":"vfs:distro:sys","params":{"root":true}} """,
                    grants: "\"absent:other:test.os\""));

        Assert.That(await Call(Main, "version"), Is.EqualTo("v1"));
        Assert.That(Test.Prints.Single().Text, Is.EqualTo("successfully installed app:test.os"));
        Assert.That(Node.GetPackages(), Is.EqualTo(new[] { App }));
        var info = Node.GetProcesses()[ProcessId.Parse(Main)];
        Assert.That(info.WasmPath, Is.EqualTo("/app:test.os/pkg/main.wasm"));
        Assert.That(info.Capabilities, Is.EquivalentTo(new Capability[]
        {
            Capability.Messaging(Local(Main)),
            Capability.Messaging(Local("absent:other:test.os")),
            new(Local("vfs:distro:sys"), """{"root":true}"""),
            new(Local("vfs:distro:sys"), """{"drive":"/app:test.os/pkg","kind":"read"}"""),
            new(Local("vfs:distro:sys"), """{"drive":"/app:test.os/pkg","kind":"write"}"""),
        }));
    }

    [Test]
    public async Task Processes_of_one_manifest_can_grant_to_each_other_in_any_order()
    {
        await Install(
            Draft().Process("a", grants: "\"b:app:test.os\"", isPublic: false).Process("b", grants: "\"a:app:test.os\"", isPublic: false));
        Assert.That(await Call("a:app:test.os", "ask b:app:test.os"), Is.EqualTo("v1"));
    }

    [Test]
    public async Task The_drive_holds_the_files_the_zip_and_the_unpacked_API_INS_2()
    {
        await Install(Draft().Write("pkg/old.txt", "old"));
        var package = await Install(
            Draft().Write("pkg/ui/é.html", "<p>").Write("pkg/api.zip", Zip(("app-v0.wit", "world"))).Write("pkg/api/app-v0.wit", "stale"));

        Assert.That(await ReadFile("/app:test.os/pkg/ui/é.html"), Is.EqualTo("<p>"));
        Assert.That(await ReadFile("/app:test.os/pkg/api/app-v0.wit"), Is.EqualTo("world"));
        Assert.That(await ReadFile("/app:test.os/pkg/app:test.os.zip"), Is.EqualTo(TextOf(new Blob(package.Zip))));
        Assert.That(await ReadFile("/app:test.os/pkg/old.txt"), Is.Null);
    }

    [Test]
    public async Task A_reinstall_keeps_state_and_stops_every_old_process_INS_5()
    {
        await Install(Draft().Process("main", requests: Vfs).Process("dropped"));
        await Call(Main, "count");
        await Call(Main, "spawn main.wasm");
        Assert.That(ProcessesOf("app:test.os").Count(), Is.EqualTo(3));

        await Install(Draft().Process("main", "agent v2").Write("pkg/dropped.wasm", "agent v2"));

        Assert.That((await Call(Main, "version"), await Call(Main, "count")), Is.EqualTo(("v2", "2")));
        Assert.That(ProcessesOf("app:test.os"), Is.EqualTo(new[] { "main" }));
        await Reboot(Options);
        Assert.That(ProcessesOf("app:test.os"), Is.EqualTo(new[] { "main" }));
    }

    [Test]
    public async Task A_file_that_the_old_version_held_open_is_the_new_one_afterwards()
    {
        await Install(Draft().Write("pkg/note.txt", "old"));
        await Call("vfs:distro:sys", """{"path":"/app:test.os/pkg/note.txt","action":{"OpenFile":{"create":false}}}""");
        await Install(Draft().Write("pkg/note.txt", "new"));

        var read = await Test.CallAsync(Local("vfs:distro:sys"), """{"path":"/app:test.os/pkg/note.txt","action":"ReadToEnd"}""");

        Assert.That(TextOf(read.Blob), Is.EqualTo("new"));
    }

    [Test]
    public async Task A_package_returns_after_a_reboot_with_its_state_and_grants()
    {
        await Install(Draft().Process("main", grants: "\"terminal:terminal:sys\"", isPublic: false).Process("once", onExit: "None"));
        await Call(Main, "count");

        await Reboot(Options);

        Assert.That(Node.GetPackages(), Is.EqualTo(new[] { App }));
        Assert.That(ProcessesOf("app:test.os"), Is.EqualTo(new[] { "main" }));
        Assert.That(await Type($"m our@{Main} count -a 5"), Does.EndWith("\n2"));
    }

    [Test]
    public async Task Uninstalling_removes_processes_and_the_drive_and_keeps_state_INS_6()
    {
        var draft = Draft().Process("main", requests: Vfs);
        await Install(draft);
        await Call(Main, "count");
        await Call(Main, "spawn main.wasm");

        Assert.That(await Node.UninstallAsync(App), Is.True);

        Assert.That(ProcessesOf("app:test.os"), Is.Empty);
        Assert.That(await ReadFile("/app:test.os/pkg/main.wasm"), Is.Null);
        Assert.That(await Node.UninstallAsync(App), Is.False);
        await Reboot(Options);
        Assert.That(Node.GetPackages(), Is.Empty);
        Assert.That(Test.Prints, Is.Empty);
        await Install(draft);
        Assert.That(await Call(Main, "count"), Is.EqualTo("2"));
    }

    [Test]
    public async Task Uninstalling_removes_the_homepage_entries()
    {
        await Reboot(Options with { DisabledPackages = ["homepage:sys"] });
        var homepage = Test.AddProbe("homepage:homepage:sys");
        await Install(Draft().Process("main"));

        await Node.UninstallAsync(App);

        var request = await homepage.NextRequestAsync();
        Assert.That(request.Text, Is.EqualTo("""{"RemoveOther":"main:app:test.os"}"""));
        Assert.That(request.Capabilities, Is.EqualTo(new[] { new Capability(homepage.Address, "\"RemoveOther\"") }));
    }

    [Test]
    public async Task A_package_keeps_its_link_to_another_that_comes_later_or_is_reinstalled()
    {
        const string Client = "main:client:test.os";
        await Install(Draft("client").Process("main", requests: $"\"{Main}\"", grants: $"\"{Main}\"", isPublic: false));
        await Install(Draft().Process("main", isPublic: false));
        Assert.That(await Call(Client, $"ask {Main}"), Is.EqualTo("v1"));

        await Reboot(Options);
        await Install(Draft().Process("main", "agent v2", isPublic: false));
        Assert.That(await Call(Client, $"ask {Main}"), Is.EqualTo("v2"));

        await Node.UninstallAsync(App);
        await Install(Draft().Process("main", "agent v3", isPublic: false));
        await Reboot(Options);
        Assert.That(await Call(Client, $"ask {Main}"), Is.EqualTo("v3"));
    }

    [Test]
    public async Task A_worker_keeps_what_its_parent_requested_and_passed_on()
    {
        await Install(Draft().Process("main", isPublic: false));
        await Install(Draft("client").Process("main", requests: $"{Vfs}, \"{Main}\""));
        var worker = await Call("main:client:test.os", "spawn main.wasm");

        await Install(Draft().Process("main", "agent v2", isPublic: false));

        Assert.That(await Call(worker, $"ask {Main}"), Is.EqualTo("v2"));
    }

    [Test]
    public async Task A_grant_that_the_new_manifest_drops_is_gone()
    {
        await Install(Draft("client").Process("main"));
        await Install(Draft().Process("main", grants: "\"main:client:test.os\"", isPublic: false));
        Assert.That(await Call("main:client:test.os", $"ask {Main}"), Is.EqualTo("v1"));

        await Install(Draft().Process("main", isPublic: false));

        Assert.That(await Call("main:client:test.os", $"ask {Main}"), Is.EqualTo("refused"));
    }

    [Test]
    public async Task A_refused_install_leaves_the_old_version_running()
    {
        await Install(Draft().Process("main"));
        var escaping = Zip(("manifest.json", "[]"), ("../../escape.txt", "out"));
        (AsyncTestDelegate Install, string Reason)[] attempts =
        [
            (() => Install(Draft().Process("main", "agent v2").Process("bad", "not wasm")), "bad.wasm"),
            (() => Install(Draft().Process("main", "agent v2").Script("unknown")), "unknown.wasm"),
            (
                () => Install(Draft().Process("main", "agent v2").Process("my_worker")),
                "manifest.json:3: [1].process_name: 'my_worker' is not a valid name"),
            (() => Install(Draft().Process("main", "agent v2").Write("pkg/api.zip", "no zip")), "api.zip"),
            (() => Node.InstallAsync(Package.FromZip(escaping, App)), "escape.txt"),
        ];

        foreach (var (install, reason) in attempts)
        {
            await Assert.ThatAsync(install, Throws.TypeOf<PackageException>().With.Message.Contains(reason));
            Assert.That(await Call(Main, "version"), Is.EqualTo("v1"));
            Assert.That(await ReadFile("/app:test.os/pkg/main.wasm"), Is.EqualTo("agent v1"));
        }

        Assert.That(Directory.GetFileSystemEntries(Path.Combine(Node.Home, "installing")), Is.Empty);
        Assert.That(Directory.GetFiles(Node.Home, "escape.txt", SearchOption.AllDirectories), Is.Empty);
    }

    [TestCase("distro:sys", "the node's own services")]
    [TestCase("terminal:sys", "with \"terminal:sys\" in DisabledPackages")]
    [TestCase("app-store:sys", "DisabledPackages")]
    [TestCase("my_chat_app:test.os", "'my-chat-app:test.os'")]
    [TestCase("../up:test.os", "cannot name a package")]
    public async Task An_id_that_is_reserved_or_invalid_is_refused(string id, string reason) => await Assert.ThatAsync(
        () => Node.InstallAsync(Draft().Process("main").Folder, PackageId.Parse(id)),
        Throws.TypeOf<PackageException>().With.Message.Contains(reason));

    [Test]
    public async Task A_package_installed_in_place_of_a_built_in_keeps_that_place()
    {
        await Reboot(Options with { DisabledPackages = ["app-store:sys"] });
        await Node.InstallAsync(Draft().Process("main").Folder, new PackageId("app-store", "sys"));

        await Reboot(Options);

        Assert.That(ProcessesOf("app-store:sys"), Is.EqualTo(new[] { "main" }));
        Assert.That(await Call("main:app-store:sys", "version"), Is.EqualTo("v1"));
    }

    [Test]
    public async Task A_package_that_would_pass_the_process_limit_is_refused_whole()
    {
        await Reboot(Options with { DisabledPackages = NodeOptions.BuiltInPackages, Limits = new() { MaxProcesses = 1 } });
        await Install(Draft().Process("main"));

        await Assert.ThatAsync(
            () => Install(Draft().Process("main", "agent v2").Process("more")),
            Throws.TypeOf<PackageException>().With.Message.Contains("MaxProcesses"));

        Assert.That(await Call(Main, "version"), Is.EqualTo("v1"));
    }

    [Test]
    public async Task Installs_at_the_same_time_leave_one_whole_version()
    {
        await Task.WhenAll(
            Enumerable.Range(1, 6).Select(n => Install(Draft().Process("main", $"agent v{n}").Process("other", $"agent v{n}"))));

        var version = await Call(Main, "version");
        Assert.That(
            (await Call("other:app:test.os", "version"), await ReadFile("/app:test.os/pkg/main.wasm")),
            Is.EqualTo((version, $"agent {version}")));
    }

    [TestCase("hyperdrive-1.1.1/contacts:sys", "contacts:sys")]
    [TestCase("hyperdrive-1.1.1/homepage:sys", "homepage:sys")]
    [TestCase("hyperdrive-1.1.1/process-template:template.os", "process-template:template.os")]
    [TestCase("hyperdrive-1.1.1/tester:sys/pkg", "tester:sys")]
    [TestCase("hyperapp-skeleton", "skeleton-app:skeleton.os")]
    [TestCase("kinode/snek:bigsnake1.zip", "snek:bigsnake1.os")]
    [TestCase("kinode/spaceinvaders:bigsnake1.zip", "spaceinvaders:bigsnake1.os")]
    public void Real_packages_pass_the_checks_of_their_files(string path, string id) =>
        Assert.That(Package.Load(RealPackages.PathOf(path), PackageId.Parse(id)).Processes, Is.Not.Empty);

    [Test]
    public async Task A_real_component_installs_from_a_zip_and_returns_after_a_reboot()
    {
        var zip = NewFolder() + ".zip";
        var echo = Package.Load(Repository.PathOf("samples/Echo"));
        await File.WriteAllBytesAsync(zip, echo.Zip);

        await Node.InstallAsync(zip, echo.Id);
        await Reboot(Options);

        Assert.That(
            await Type("""m our@echo:echo:template.os '{"Number":10}' -a 5"""),
            Is.EqualTo("Awaiting response for 5s\n{\"Number\":10}"));
    }

    internal static byte[] Zip(params (string Name, string Text)[] files)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (var (name, text) in files)
            {
                using var writer = new StreamWriter(zip.CreateEntry(name).Open());
                writer.Write(text);
            }
        }

        return bytes.ToArray();
    }
}
