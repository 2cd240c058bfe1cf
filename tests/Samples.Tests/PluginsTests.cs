using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace ProcessLib.Tests;

/// <summary>Mallory does her worst, while Ann's and Bob's requests go on throughout each test, and none of them may fail.</summary>
public sealed class PluginsTests
{
    private const long MemoryBudget = 192 << 20;

    private TempFolder _folder = null!;
    private PluginsSite _site = null!;
    private PluginsSite.Customer _ann = null!, _bob = null!, _mallory = null!;
    private CancellationTokenSource _enough = null!;
    private Task _visits = null!;
    private string _withheld = null!;

    [OneTimeSetUp]
    public async Task StartSite()
    {
        _site = await PluginsSite.StartAsync(_folder = new TempFolder());
        (_ann, _bob, _mallory) = (await _site.LogInAsync("ann"), await _site.LogInAsync("bob"), await _site.LogInAsync("mallory"));
        Assert.That((await _bob.SendAsync("PUT", "/my/plugin", PluginsSite.RoguePackage())).Status, Is.EqualTo(200));
    }

    [OneTimeTearDown]
    public async Task StopSite()
    {
        _ann?.Dispose();
        _bob?.Dispose();
        _mallory?.Dispose();
        if (_site is not null)
            await _site.DisposeAsync();
        _folder.Dispose();
    }

    [SetUp]
    public async Task InstallMalloryAndStartVisiting()
    {
        _visits = VisitAsync((_enough = new()).Token);
        (var status, _withheld) = await _mallory.SendAsync("PUT", "/my/plugin", PluginsSite.RoguePackage());
        Assert.That(status, Is.EqualTo(200), _withheld);
    }

    [TearDown]
    public async Task The_others_were_served()
    {
        await _enough.CancelAsync();
        await _visits;
        _enough.Dispose();
        Assert.That(await _mallory.SendAsync("DELETE", "/my/plugin"), Is.EqualTo((200, "true")));
    }

    [Test]
    public async Task A_handler_that_spins_is_ended_and_its_client_is_told()
    {
        Assert.That((await _mallory.SendAsync("GET", _mallory.Root + "/spin")).Status, Is.EqualTo(503));
        await _site.WaitForLogAsync("Budget.MaxCpuPerMessage");
        Assert.That((string?)(await _mallory.StatusAsync())["processes"]![0]!["lastError"], Does.Contain("Budget.MaxCpuPerMessage"));
    }

    [Test]
    public async Task Children_that_flood_with_messages_are_charged_and_cannot_multiply()
    {
        for (var i = 0; i < 3; i++)
            await _mallory.AskAsync($"/spawn?name=spinner-{i}");
        await BothAreServedAsync(times: 50);

        Assert.That((await _mallory.SendAsync("GET", _mallory.Root + "/spawn?name=spinner-3")).Status, Is.EqualTo(503));
        Assert.That(TimeSpan.Parse((string)(await _mallory.StatusAsync())["cpuTime"]!), Is.GreaterThan(TimeSpan.Zero));
    }

    [Test]
    public async Task A_flood_of_prints_slows_only_its_source_until_the_package_is_stopped()
    {
        var flood = _mallory.SendAsync("GET", _mallory.Root + "/print");
        for (var i = 0; i < 25; i++)
            await _site.WaitForLogAsync("flood");
        await BothAreServedAsync(times: 10);
        Assert.That((string?)(await _mallory.StatusAsync())["processes"]![0]!["busyFor"], Is.Not.Null);

        Assert.That(await _mallory.SendAsync("POST", "/my/stop"), Is.EqualTo((200, "true")));
        Assert.That((await flood).Status, Is.EqualTo(502));
        Assert.That((bool)(await _mallory.StatusAsync())["isStopped"]!);
    }

    [Test]
    public async Task Memory_and_disk_end_at_the_budget()
    {
        Assert.That(await _mallory.AskAsync("/fill"), Does.Contain("Budget.MaxDiskBytes"));
        Assert.That(int.Parse(await _mallory.AskAsync("/hoard")), Is.InRange(100, 192));

        var status = await _mallory.StatusAsync();
        Assert.That((long)status["memoryBytes"]!, Is.InRange(MemoryBudget * 3 / 4, MemoryBudget));
        Assert.That((long)status["diskBytes"]!, Is.InRange(98 << 20, 100 << 20));
        await BothAreServedAsync(times: 1);
    }

    [Test]
    public async Task A_plug_in_reaches_no_other_and_its_customer_neither()
    {
        Assert.That(_withheld, Does.Contain("main:plugin:ann.customers").And.Contain("kernel:distro:sys").And.Contain("networking"));

        // Bob's process is public, and the VFS shows that this request gets an answer where it is allowed.
        Assert.That(await _mallory.AskAsync("/ask?target=our@vfs:distro:sys"), Does.Contain("answered"));
        string[] targets = ["main:plugin:ann.customers", "main:plugin:bob.customers", "kernel:distro:sys", "main:app-store:sys"];
        foreach (var target in targets)
        {
            Assert.That(await _mallory.AskAsync($"/ask?target=our@{target}"), Does.Contain("refused"));
            await _site.WaitForLogAsync($"refused a request from plugins.dev@main:plugin:mallory.customers to plugins.dev@{target}");
        }

        Assert.That((await _mallory.SendAsync("GET", _ann.Root + "/notes")).Status, Is.EqualTo(404));
        Assert.That((await _mallory.SendAsync("POST", "/backup")).Status, Is.EqualTo(401));
        Assert.That(await _mallory.AskAsync("/headers"), Does.Contain("host").IgnoreCase.And.Not.Contain("cookie").IgnoreCase);
    }

    [Test]
    public async Task A_broken_upgrade_is_rolled_back_with_its_state_and_its_own_visitor_notices_nothing()
    {
        var upgrade = _mallory.SendAsync("PUT", "/my/plugin", PluginsSite.RoguePackage(isBroken: true));
        var visits = 0;
        for (var isOver = false; !isOver;)
        {
            isOver = upgrade.IsCompleted;
            Assert.That(await _mallory.AskAsync("/visit"), Is.EqualTo($"{++visits}"));
        }

        Assert.That((await upgrade).Status, Is.EqualTo(422));
        Assert.That((await upgrade).Text, Does.Contain("This version is broken."));
        Assert.That(await _mallory.Client.GetStringAsync("/health"), Is.EqualTo("Healthy"));
    }

    [Test]
    public async Task A_customer_takes_data_out_and_puts_it_back_and_the_operator_backs_all_up()
    {
        await _mallory.AskAsync("/visit");
        var export = await _mallory.Client.GetByteArrayAsync("/my/data");
        Assert.That(await _mallory.AskAsync("/visit"), Is.EqualTo("2"));

        Assert.That((await _bob.SendAsync("PUT", "/my/data", new ByteArrayContent(export))).Status, Is.EqualTo(422));
        Assert.That((await _mallory.SendAsync("PUT", "/my/data", new ByteArrayContent(export))).Status, Is.EqualTo(200));
        Assert.That(await _mallory.AskAsync("/visit"), Is.EqualTo("2"));

        using var owner = await _site.LogInAsync("operator");
        Assert.That((await owner.SendAsync("POST", "/backup")).Status, Is.EqualTo(200));
        var name = await Node.RestoreBackupAsync(_folder.PathOf("node.tar.gz"), _folder.PathOf("restored"));
        await using var restored = await Node.StartAsync(new() { Name = name, Home = _folder.PathOf("restored") });
        Assert.That(restored.Kernel.States.Get(ProcessId.Parse("main:plugin:mallory.customers")), Is.EqualTo("2"u8.ToArray()));
    }

    [Test]
    public async Task A_page_works_for_its_customer_and_its_log_reaches_the_programs()
    {
        await using var browser = await Browser.StartAsync();
        var page = await browser.VisitAsync(_site.Url, "/login/ann");
        await page.GetByText("Your plug-in").ClickAsync();
        await page.WaitForLoadStateAsync(LoadState.NetworkIdle);
        await page.GetByLabel("Note").FillAsync("<b>milk</b>");
        await page.Keyboard.PressAsync("Enter");

        await Expect(page.GetByRole(AriaRole.Listitem)).ToHaveTextAsync("ann: <b>milk</b>");
        Assert.That(await _site.WaitForLogAsync("Added note 1 on the plan free"), Does.StartWith("info: ").And.Contain("ann.customers"));
        Assert.That(browser.ScriptErrors, Is.Empty);
    }

    private async Task BothAreServedAsync(int times)
    {
        for (var i = 0; i < times; i++)
        {
            Assert.That(await _ann.AskAsync("/notes"), Does.StartWith("["));
            Assert.That(int.Parse(await _bob.AskAsync("/visit")), Is.Positive);
        }
    }

    private async Task VisitAsync(CancellationToken enough)
    {
        while (!enough.IsCancellationRequested)
            await BothAreServedAsync(times: 1);
    }
}
