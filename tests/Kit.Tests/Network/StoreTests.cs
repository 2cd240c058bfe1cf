using System.Text;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace ProcessLib.Kit.Tests;

/// <summary>The store as its node's owner uses it.</summary>
internal sealed class StoreTests() : StoreFixture(isReal: false)
{
    private const string VfsRoot = """{"process":"vfs:distro:sys","params":{ "root" : true }}""";

    [Test]
    public async Task A_package_is_listed_shown_installed_and_removed_at_the_terminal()
    {
        var (_, package) = await StartPublisherAsync($"\"http-client:distro:sys\",{VfsRoot}");
        var (id, user) = (package.Id, await JoinWithStoreAsync("user"));

        await EventuallyAsync(async () => (await TypeAsync(user, "apps")).Contains($"{id} 1\n    An app"), true);
        Assert.That(await TypeAsync(user, "install", $"{id} {package.VersionHash}"), Does.EndWith("Download it first."));
        Assert.That(await TypeAsync(user, "download", $"{id}"), Is.EqualTo($"""
            Downloaded {id} 1.
            The process main asks to:
              ! Read and change the files of every app (vfs:distro:sys)
              - Make web requests (http-client:distro:sys)
              - Take messages from every app on this node
            To allow that, type: install:app-store:sys {id} {package.VersionHash}
            """));
        Assert.That(user.Node.GetPackages(), Is.Empty);
        Assert.That(await TypeAsync(user, "install", $"{id} {package.VersionHash}"), Is.EqualTo($"Installed {id} 1."));
        Assert.That(await VersionAsync(user, id), Is.EqualTo("1"));
        Assert.That(await TypeAsync(user, "apps"), Does.Contain($"{id} 1 (installed, updates itself)"));
        Assert.That(await TypeAsync(user, "update", $"{id}"), Is.EqualTo($"{id} is up to date."));
        Assert.That(await TypeAsync(user, "uninstall", $"{id}"), Does.StartWith($"Removed {id}."));
        Assert.That(user.Node.GetPackages(), Is.Empty);
    }

    [TestCase("download", "", "Usage: download:app-store:sys ID, or NODE ID HASH")]
    [TestCase("download", "nothing:nobody.os", "nothing:nobody.os is not published")]
    [TestCase("download", "a.os x:a.os ../../x", "A version hash is 64 hex digits")]
    [TestCase("install", "..:a.os 00", "A version hash is 64 hex digits")]
    [TestCase("mirror", "x:a.os maybe", "Usage: mirror:app-store:sys ID on|off")]
    [TestCase("mirror", "x:a.os on", "has no version of x:a.os to serve")]
    [TestCase("mirror", "..:a.os on", "not a package's id")]
    [TestCase("update", "x:a.os", "x:a.os is not installed")]
    [TestCase("uninstall", "x:a.os", "it is not installed")]
    public async Task A_slip_is_named(string script, string arguments, string expected) =>
        Assert.That(await TypeAsync(await JoinWithStoreAsync("user"), script, arguments), Does.Contain(expected));

    [Test]
    public async Task An_update_that_asks_for_the_same_installs_itself_also_if_the_node_was_off()
    {
        var (publisher, package) = await StartPublisherAsync();
        var options = StoreOptionsOf("user");
        var user = await JoinWithStoreAsync("user", _ => options);
        await InstallAsync(user, package);

        await ReleaseAsync(publisher, "2");
        await user.WaitForPrintAsync($"Installed {package.Id} 2.");
        Assert.That(await VersionAsync(user, package.Id), Is.EqualTo("2"));

        await user.DisposeAsync();
        await ReleaseAsync(publisher, "3");

        // Not a test node, which would refuse the fetch that it makes as it boots.
        var printed = new TaskCompletionSource<string>();
        options = options with { OnPrint = print => _ = print.Source.Name == "store" && printed.TrySetResult(print.Text) };
        await using var again = await Node.StartAsync(options.WithChain(WithStore with { ChainId = Anvil.ChainId }));
        Assert.That(await printed.Task.WaitAsync(WebUser.Patience), Is.EqualTo($"Installed {package.Id} 3."));
    }

    [TestCase("\"kernel:distro:sys\"", "{}")]
    [TestCase("", """{"main.wasm":{"root":true,"public":false,"request_networking":false}}""")]
    public async Task One_that_asks_for_more_waits_even_if_the_app_has_rewritten_its_own_files(string requests, string scripts)
    {
        var (publisher, package) = await StartPublisherAsync();
        var user = await JoinWithStoreAsync("user");
        await InstallAsync(user, package);
        Build(publisher.Node.Name, "2", requests, scripts);
        foreach (var file in (string[])["manifest.json", "scripts.json"])
        {
            var write = new Request(
                SystemProcesses.Vfs.At(user.Node.Name),
                $$"""{"path":"/{{package.Id}}/pkg/{{file}}","action":"Write"}""");
            await user.CallAsync(write with { Blob = new(File.ReadAllBytes(PathOf($"{publisher.Node.Name}-2/{file}"))) });
        }

        var greedy = await ReleaseAsync(publisher, "2", requests, scripts);

        await user.WaitForPrintAsync("waits for you, because it asks for other rights");
        Assert.That(await VersionAsync(user, package.Id), Is.EqualTo("1"));
        Assert.That(await TypeAsync(user, "apps"), Does.Contain($"{package.Id} 2 (has an update"));
        await InstallAsync(user, greedy);
        Assert.That(await VersionAsync(user, package.Id), Is.EqualTo("2"));
    }

    [Test]
    public async Task With_updates_off_nothing_is_fetched_until_the_owner_asks()
    {
        var (publisher, package) = await StartPublisherAsync();
        var user = await JoinWithStoreAsync("user");
        await InstallAsync(user, package);
        await TypeAsync(user, "auto-update", $"{package.Id} off");
        var other = await ReleaseAsync(await JoinWithStoreAsync("other"), "1");
        await InstallAsync(user, other);
        Web.Fetched.Clear();

        // The second is a later log, which the store does act on.
        await ReleaseAsync(publisher, "2");
        await PublishAsync(other, "1", about: "changed");
        await EventuallyAsync(() => Task.FromResult(Web.Fetched.Contains($"/{other.Id.Publisher}.json")), true);

        Assert.That(Web.Fetched, Has.None.Contain(publisher.Node.Name));
        Assert.That(await TypeAsync(user, "update", $"{package.Id}"), Is.EqualTo($"Installed {package.Id} 2."));
        Assert.That(await TypeAsync(user, "apps"), Does.Contain($"{package.Id} 2 (installed)"));
    }

    [Test]
    public async Task The_embedders_review_has_the_last_word()
    {
        var (_, package) = await StartPublisherAsync();
        var user = await JoinWithStoreAsync(
            "user",
            options => options with { Permissions = new() { Review = asked => asked.Refuse("not here.") } });
        await TypeAsync(user, "download", $"{package.Id}");

        Assert.That(await TypeAsync(user, "install", $"{package.Id} {package.VersionHash}"), Does.EndWith("not here."));
        Assert.That(user.Node.GetPackages(), Is.Empty);
    }

    [Test]
    public async Task A_store_is_off_until_it_is_asked_for_and_then_keeps_to_public_addresses()
    {
        var (_, package) = await StartPublisherAsync();
        var (without, wary) = (await JoinAsync(OptionsOf(NewName("plain"))), await JoinAsync(
            OptionsOf(NewName("wary")),
            new() { HasStore = true }));
        wary.PassHttp(Web.Url + "/*");
        Web.Fetched.Clear();
        var ask = $$"""{"GetApp":{{WireOf(package.Id)}}}""";

        Assert.That(await AskAsync(without, Listings, ask), Is.EqualTo("""{"GetApp":null}"""));
        Assert.That(without.Node.GetProcesses().Keys.Select(id => id.Name), Has.None.EqualTo("downloads"));
        Assert.That(await AskAsync(wary, Listings, ask), Does.Contain("\"metadata\":null").And.Contain("is of no use"));
        Assert.That(Web.Fetched, Is.Empty);
    }

    [Test]
    public async Task Listings_are_in_Hyperdrives_words_and_go_when_unpublished()
    {
        var (publisher, package) = await StartPublisherAsync();
        var ((url, hash), id) = (await PublishAsync(package, "1"), WireOf(package.Id));
        var account = (await GetAsync($"app.{publisher.Node.Name}")).Account.ToString().ToLowerInvariant();
        var listing = $$"""
            {"package_id":{{id}},"tba":"{{account}}","metadata_uri":"{{url}}","metadata_hash":"{{hash}}",
            "metadata":{"name":"App","description":"An app","image":null,"external_url":null,"animation_url":null,
            "properties":{"package_name":"app","publisher":"{{publisher.Node.Name}}","current_version":"1","mirrors":[],
            "code_hashes":[["1","{{package.VersionHash}}"]],"license":null,"screenshots":null,"wit_version":1,"dependencies":null}
            },"auto_update":false,"binding_power":null}
            """.ReplaceLineEndings("");

        Assert.That(await AskAsync(publisher, Listings, $$"""{"GetApp":{{id}}}"""), Is.EqualTo($$"""{"GetApp":{{listing}}}"""));
        Assert.That(await AskAsync(publisher, Listings, "\"GetOurApps\""), Is.EqualTo($$"""{"GetOurApps":[{{listing}}]}"""));
        Assert.That(await AskAsync(publisher, Listings, $$"""{"StartAutoUpdate":{{id}}}"""), Is.EqualTo("\"AutoUpdateStarted\""));
        Assert.That(await AskAsync(publisher, Listings, $$"""{"StopAutoUpdate":{{id}}}"""), Is.EqualTo("\"AutoUpdateStopped\""));

        await NoteAsync($"app.{publisher.Node.Name}", ("~metadata-hash", []), ("~metadata-uri", []));
        await EventuallyAsync(() => AskAsync(publisher, Listings, "\"GetOurApps\""), """{"GetOurApps":[]}""");
        Assert.That(await AskAsync(publisher, Listings, $$"""{"StartAutoUpdate":{{id}}}"""), Is.EqualTo("""{"Err":"NoPackage"}"""));
    }

    [Test]
    public async Task Metadata_that_is_not_what_the_chain_lists_is_of_no_use()
    {
        var (publisher, package) = await StartPublisherAsync();
        var path = $"/{publisher.Node.Name}.json";
        Web.Files[path] = Encoding.UTF8.GetBytes(Encoding.UTF8.GetString(Web.Files[path]).Replace("An app", "A trap"));

        Assert.That(
            await TypeAsync(await JoinWithStoreAsync("user"), "download", $"{package.Id}"),
            Does.Contain("not have the hash that is on chain"));
    }

    [Test]
    public async Task Metadata_that_is_too_long_is_not_read_also_after_a_redirect()
    {
        var (publisher, package) = await StartPublisherAsync();
        await PublishAsync(package, "1", about: new('x', 65_536));
        await NoteAsync(
            $"app.{publisher.Node.Name}",
            ("~metadata-uri", Encoding.UTF8.GetBytes($"{Web.Url}/moved/{publisher.Node.Name}.json")));

        Assert.That(await TypeAsync(publisher, "download", $"{package.Id}"), Does.Contain("is of no use").And.Contain("65536"));
    }

    [Test]
    public async Task Rebuilds_do_not_pile_up_and_the_published_version_stays()
    {
        var (publisher, published) = await StartPublisherAsync();
        List<Package> builds = [.. "abc".Select(build => Build(publisher.Node.Name, $"{build}"))];

        foreach (var build in builds)
            await UploadAsync(publisher, build);

        await EventuallyAsync(async () => (await FilesAsync()).Split(".zip").Length - 1, 2);
        Assert.That(await FilesAsync(), Does.Contain(published.VersionHash).And.Contain(builds[^1].VersionHash));

        Task<string> FilesAsync() => AskAsync(publisher, Downloads, $$"""{"GetFiles":{{WireOf(published.Id)}}}""");
    }

    [Test]
    public async Task The_page_shows_a_publishers_words_as_text_and_installs_nothing_that_is_declined()
    {
        const string Markup = "<img src=x onerror=alert(1)>";
        var (_, package) = await StartPublisherAsync(VfsRoot);
        await PublishAsync(package, "1", about: Markup + "\\u001b[2J\\nforged:sys 1");
        var user = await JoinWithStoreAsync("user", options => options with { Http = new() { Port = 0 } });
        await using var browser = await Browser.StartAsync();

        var page = await browser.OpenAsync(user.Node, "/store:app-store:sys/");
        await page.GetByLabel("Search").FillAsync(package.Id.Publisher);
        await Expect(page.Locator("#apps li")).ToContainTextAsync(Markup);
        await page.GetByRole(AriaRole.Button, new() { Name = "Install" }).ClickAsync();
        await Expect(page.GetByRole(AriaRole.Dialog)).ToContainTextAsync("Warning: Read and change the files of every app");
        await Browser.SaveScreenshotAsync(page, "store");
        await page.Keyboard.PressAsync("Escape");

        await Expect(page.GetByRole(AriaRole.Status)).ToHaveTextAsync("Nothing was installed.");
        Assert.That(
            (user.Node.GetPackages().Count, browser.ScriptErrors.Count, await page.Locator("img").CountAsync()),
            Is.EqualTo((0, 0, 0)));
        Assert.That(new Uri(page.Url).Host, Is.EqualTo("app-store-sys.localhost"));
        Assert.That(await TypeAsync(user, "apps"), Does.Contain($"    {Markup} forged:sys 1"));

        // Any app's page has the login of the node's shared origin.
        using var shared = await WebUser.LogInAsync(user.Node);
        var install = $$$"""{"Install":{"package":{{{WireOf(package.Id)}}},"hash":"{{{package.VersionHash}}}"}}""";
        Assert.That((await shared.SendAsync("POST", "/store:app-store:sys/api", install)).Status, Is.Not.EqualTo(200));
        Assert.That(user.Node.GetPackages(), Is.Empty);
    }
}
