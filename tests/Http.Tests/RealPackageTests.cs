namespace ProcessLib.Tests;

/// <summary>Prebuilt Rust packages, unmodified, with no outbound network.</summary>
public sealed class RealPackageTests : ProgramFixture
{
    private const string Skeleton = "/skeleton-app:skeleton-app:skeleton.os";

    protected override NodeOptions Options => base.Options with { Name = "fake.os", HttpClient = new() { Allow = AddressKinds.None } };

    [Test]
    public async Task Hyperdrives_homepage_replaces_ours()
    {
        await Restart(Options with { DisabledPackages = ["homepage:sys"] });
        await Install("homepage:sys");
        var user = Test.CreateHttpClient();

        Assert.That((await user.AskAsync("/apps")).Text, Does.StartWith("[").And.Contain("\"label\":\"Clock\""));
        Assert.That((await Text("/our"), await Text("/amionline")), Is.EqualTo(("fake.os", "yes")));
        Assert.That(
            (await user.AskAsync("/")).Text,
            Is.EqualTo(await File.ReadAllTextAsync(RealPackages.PathOf("hyperdrive-1.1.1/homepage:sys/pkg/ui/index.html"))));
    }

    [Test]
    public async Task Contacts_asks_for_its_capability_and_serves_its_page_on_a_subdomain()
    {
        await Install("contacts:sys");
        var (contacts, asker) = (Local("contacts:contacts:sys"), App);
        var right = new Capability(contacts, "\"ReadNameOnly\"");
        Node.Grant(asker.Address.Process, right);

        Assert.That((await asker.CallAsync(Ask(contacts, "\"GetNames\""))).Text, Is.EqualTo("""{"Err":"Missing capability"}"""));
        Assert.That(
            (await asker.CallAsync(Ask(contacts, "\"GetNames\"") with { Capabilities = [right] })).Text,
            Is.EqualTo("""{"GetNames":[]}"""));
        Assert.That((await asker.CallAsync(Ask(contacts, "x"))).Text, Is.EqualTo("""{"Err":"Malformed request"}"""));
        Assert.That(await Raw("GET /contacts:contacts:sys/"), Does.Contain("Location: http://contacts-sys.localhost:8080/"));
        Assert.That(
            (await asker.RunAsync(process => process.Homepage.GetApps())).Select(app => app.Label),
            Is.EqualTo(new[] { "Contacts" }));
    }

    [Test]
    public async Task The_process_template_counts_local_requests()
    {
        await Install("process-template:template.os");
        var target = Local("process-template:process-template:template.os");
        foreach (var count in new[] { 2, 3 })
            Assert.That(
                (await App.CallAsync(Ask(target, "hello"))).Text,
                Does.Contain($"\"message_count\":{count}").And.Contain("\"status\":\"ok\""));
    }

    [Test]
    public async Task A_hyperapp_without_the_VFS_in_its_manifest_is_told_so()
    {
        await Node.InstallAsync(RealPackages.PathOf("hyperapp-skeleton"), PackageId.Parse("skeleton-app:skeleton.os"));
        Assert.That((await Test.WaitForPrintAsync("vfs:distro:sys")).Text, Does.Contain("request_capabilities"));
        Assert.That((await Test.WaitForExitAsync(ProcessId.Parse(Skeleton[1..]))).Reason, Is.EqualTo(ProcessExitReason.Failed));
    }

    [Test]
    public async Task A_hyperapp_answers_calls_over_HTTP()
    {
        using var copy = new TempFolder();
        var source = RealPackages.PathOf("hyperapp-skeleton");
        foreach (var file in Directory.EnumerateFiles(source, "*", SearchOption.AllDirectories))
        {
            var to = Path.Combine(copy.Path, Path.GetRelativePath(source, file));
            Directory.CreateDirectory(Path.GetDirectoryName(to)!);
            await File.WriteAllBytesAsync(to, await File.ReadAllBytesAsync(file));
        }

        var manifest = Path.Combine(copy.Path, "pkg", "manifest.json");
        await File.WriteAllTextAsync(
            manifest,
            (await File.ReadAllTextAsync(manifest)).Replace("\"http-server:", "\"vfs:distro:sys\", \"http-server:"));
        await Node.InstallAsync(copy.Path, PackageId.Parse("skeleton-app:skeleton.os"));
        var user = Test.CreateHttpClient();

        // It takes no message until it has bound all its paths, so an answer of any kind shows that it has.
        await user.AskAsync("POST", Skeleton, "{}");
        Assert.That(await user.AskAsync("POST", Skeleton + "/api", """{"IncrementCounter":"5"}"""), Is.EqualTo((200, """{"Ok":5}""")));
        var unknown = await user.AskAsync("POST", Skeleton + "/api", """{"Nope":1}""");
        Assert.That(unknown.Status, Is.EqualTo(400));
        Assert.That(unknown.Text, Does.StartWith("Invalid request format:"));

        // The user comes with this one, as metadata that the package knows nothing of.
        await Serve();
        var mounted = await (await SignIn()).SendAsync("POST", $"/plugins{Skeleton}/api", """{"IncrementCounter":"2"}""");
        Assert.That(mounted, Is.EqualTo((200, """{"Ok":7}""")));
    }

    private Task<Package> Install(string id) => Node.InstallAsync(RealPackages.PathOf($"hyperdrive-1.1.1/{id}"), PackageId.Parse(id));
}
