using ProcessLib.Vfs;

namespace ProcessLib.Tests;

public sealed class ReviewTests : PermissionFixture
{
    private const string Kernel = "\"kernel:distro:sys\"";

    private static readonly PermissionOptions OnlyFiles = new()
    {
        Review = _ => new() { Requests = [new(SystemProcesses.Vfs), new(SystemProcesses.Eth)] },
    };

    [Test]
    public async Task The_narrowed_entry_is_stored_reported_and_back_after_a_boot_with_no_hook()
    {
        await Reboot(OnlyFiles);
        await Install(Tenant("a", $"{Vfs},{Kernel},{VfsRoot}", "\"timer:distro:sys\"", networking: true));

        const string Lost =
            """request kernel:distro:sys, request vfs:distro:sys({"root":true}), grant to timer:distro:sys, networking, public""";
        Assert.That(Printed, Does.Contain($"withheld from {A}: {Lost}"));
        for (var boot = 0; boot < 2; boot++)
        {
            Assert.That((WithheldFrom(A), InfoOf(A).IsPublic), Is.EqualTo((Lost, false)));
            Assert.That(InfoOf(A).Capabilities, Is.EquivalentTo(new[]
            {
                Capability.Messaging(Local(A)),
                Capability.Messaging(Local("vfs:distro:sys")),
                VfsCapabilities.Read(Node.Name, "/a:test.os/pkg"),
                VfsCapabilities.Write(Node.Name, "/a:test.os/pkg"),
            }));
            await Reboot(Options);
        }
    }

    [Test]
    public async Task A_later_refusal_blames_the_operator_and_not_the_manifest()
    {
        await Reboot(OnlyFiles);
        await Install(Tenant("a", Kernel, "\"timer:distro:sys\"", networking: true));
        await Install(Tenant("b"));
        await Reboot(Options);

        await In(A, process =>
        {
            process.SetTimer(TimeSpan.Zero);
            process.Send(new Request(ProcessId.Parse(B).At("other.os"), ""));
            return Ping(process, "kernel:distro:sys") + Ping(process, B);
        });

        Assert.That(Printed, Does.Contain("when a:test.os was installed, its request for kernel:distro:sys was withheld")
            .And.Contain("its grant to timer:distro:sys was withheld")
            .And.Contain("networking was withheld")
            .And.Contain("when b:test.os was installed, being public was withheld")
            .And.Not.Contain("manifest"));
    }

    [Test]
    public async Task A_refused_upgrade_leaves_the_old_version([Values] bool throws)
    {
        await Reboot(new PermissionOptions
        {
            Review = request => request.Asked.Requests.Count == 0 ? request.Asked
                : throws ? throw new InvalidOperationException("secret")
                : request.Refuse("no kernel for you."),
        });
        await Install(Draft("a").Process("main"));

        var error = Assert.ThrowsAsync<PackageException>(() => Install(Draft("a").Process("main", "agent v2", Kernel)));

        Assert.That(
            error.Message, Does.Contain(throws ? $"review of {A} failed" : $"refuses {A}: no kernel for you.").And.Not.Contain("secret"));
        Assert.That(await Call(A, "version"), Is.EqualTo("v1"));
    }

    [Test]
    public async Task The_app_store_asks_too()
    {
        await Reboot(new PermissionOptions { Review = request => request.Refuse("closed today.") });
        var package = Package.Load(Tenant("a").Folder);
        var store = SystemProcesses.AppStore.At(Node.Name);

        await Test.CallAsync(new Request(store, package.NewPackageBody()) { Blob = new Blob(package.Zip) });
        var response = await Test.CallAsync(new Request(store, package.InstallBody()));

        Assert.That((TextOf(response.Blob), Node.GetPackages().Count), Is.EqualTo(($"a:test.os: the node refuses {A}: closed today.", 0)));
    }

    [Test]
    public async Task Another_spelling_does_not_get_past_the_hook()
    {
        await Reboot(new PermissionOptions
        {
            Review = request => request.Asked with
            {
                HasNetworking = false,
                Requests = [.. request.Asked.Requests.Where(entry => entry.Params != """{"root":true}""")],
            },
        });

        await Install(Tenant("a", """
            {"process":"kernel:distro:sys","params":"network"},{"process":"vfs:distro:sys","params":{ "\u0072oot" : true }},
            {"process":"x:y:z","params":{"b":"\n","a":1.0}}
            """));

        Assert.That(WithheldFrom(A), Is.EqualTo("""request vfs:distro:sys({"root":true}), networking"""));
        Assert.That(
            InfoOf(A).Capabilities, Does.Not.Contain(Capability.Network(Node.Name)).And.Not.Contain(VfsCapabilities.Root(Node.Name)));
    }

    [Test]
    public async Task What_was_withheld_comes_back_by_no_child_grant_or_reinstall_of_another()
    {
        await Reboot(new PermissionOptions
        {
            Review = request => request.Process.Package.Name == "a" ? new() { Requests = [new(SystemProcesses.Vfs)] } : request.Asked,
        });
        await Install(Tenant("a", $"{Vfs},\"{B}\"", $"\"{B}\""));
        await Install(Tenant("b", grants: $"\"{A}\""));

        var child = await Spawn(A, options => options with { IsPublic = true, Grants = [new(ProcessId.Parse(B))] });

        Assert.That((await Ping(A, B), await Ping(child, B), await Ping(B, child)), Is.EqualTo(("refused", "refused", "refused")));
        Assert.That(await Ping(child, A), Is.EqualTo("pong"));
    }

    [Test]
    public async Task Approving_everything_changes_nothing()
    {
        var draft = Tenant("a", $"{Vfs},{Kernel},{VfsRoot}", networking: true);
        await Install(draft);
        var before = InfoOf(A);
        await Reboot(new PermissionOptions { Review = request => request.Asked });
        await Install(draft);

        Assert.That(InfoOf(A).Capabilities, Is.EquivalentTo(before.Capabilities));
        Assert.That((InfoOf(A).IsPublic, WithheldFrom(A)), Is.EqualTo((true, "")));
    }

    [Test]
    public async Task A_script_runs_with_its_approved_entry_whatever_its_package_writes()
    {
        await Reboot(new PermissionOptions { Review = request => request.Asked with { IsRoot = false } });
        await Install(Tenant("a", Vfs, Vfs).Script("caps", $"\"root\":true,\"request_networking\":false,\"request_capabilities\":[{Vfs}]"));
        await In(A, process =>
        {
            const string Entry = """{"root":true,"public":true,"request_networking":true}""";
            process.Vfs.File("/a:test.os/pkg/scripts.json").WriteAllText($$"""{"caps.wasm":{{Entry}},"more.wasm":{{Entry}}}""");
            process.Vfs.File("/a:test.os/pkg/more.wasm").WriteAllText("caps");
            return "";
        });

        Assert.That(
            await Type("caps:a:test.os"), Does.Contain("vfs:distro:sys(\"messaging\")").And.Not.Contain("root").And.Not.Contain("kernel"));
        Assert.That(await TypeBad("more:a:test.os"), Does.Contain("a:test.os was installed with: caps."));
        Assert.That(WithheldFrom("caps:a:test.os"), Is.EqualTo("root"));
    }

    [Test]
    public async Task A_script_from_before_the_hook_is_judged_as_it_runs()
    {
        await Install(Draft("a").Script("caps", "\"root\":true,\"request_networking\":false"));
        await Reboot(new PermissionOptions { Review = request => request is { IsScript: true } ? request.Refuse("no scripts.") : new() });

        Assert.That(await TypeBad("caps:a:test.os"), Does.Contain("refuses caps:a:test.os: no scripts."));
        Assert.That(await Type("echo hi"), Is.EqualTo("hi"));
    }
}
