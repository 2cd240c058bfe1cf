namespace ProcessLib.Tests;

public sealed class HomepageTests : AppFixture
{
    private Address Homepage => Local("homepage:homepage:sys");

    [Test]
    public async Task HOM_1_2_and_4_an_entry_on_the_wire()
    {
        await App.SendAsync(new Request(Homepage, """{"Add":{"label":"Chat","path":"/room"}}"""));
        const string Apps =
            """[{"id":"app:demo:pub.os","process":"app","package_name":"demo","publisher":"pub.os","path":"/app:demo:pub.os/room","label":"Chat","base64_icon":null,"widget":null,"order":0,"favorite":false}]""";

        Assert.That((await App.CallAsync(Ask(Homepage, "\"GetApps\""))).Text, Is.EqualTo($$"""{"GetApps":{{Apps}}}"""));
        Assert.That((await App.CallAsync(Ask(Homepage, "\"GetPushSubscription\""))).Text, Is.EqualTo("""{"PushSubscription":null}"""));
        Assert.That(await User.GetAsync("/apps"), Is.EqualTo((200, Apps)));
        Assert.That(await Text("/apps"), Does.Contain("Log in"));

        await App.RunAsync(process => process.Homepage.Remove());
        Assert.That(await App.RunAsync(process => process.Homepage.GetApps()), Is.Empty);
    }

    [Test]
    public async Task HOM_3_removing_anothers_entry_or_setting_the_style_needs_a_capability()
    {
        await App.RunAsync(process => process.Homepage.Add("Chat"));
        var other = Test.AddProbe("other");
        Capability[] rights = [new(Homepage, "\"RemoveOther\""), new(Homepage, "\"SetStylesheet\"")];
        foreach (var isGranted in new[] { false, true })
        {
            if (isGranted)
                Node.Grant(other.Address.Process, rights);
            await other.SendAsync(new Request(Homepage, """{"RemoveOther":"app:demo:pub.os"}""") { Capabilities = rights });
            await other.SendAsync(new Request(Homepage, """{"SetStylesheet":"b{}"}""") { Capabilities = rights });

            Assert.That(await other.RunAsync(process => process.Homepage.GetAppsAsync()), Has.Count.EqualTo(isGranted ? 0 : 1));
            Assert.That(await Text("/hyperware.css") == "b{}", Is.EqualTo(isGranted));
        }
    }

    [Test]
    public async Task HOM_5_order_and_favourites_outlast_a_reboot()
    {
        using var home = new TempFolder();
        await Restart(Options with { Home = home.Path });
        Assert.That(await AddBoth(), Is.EqualTo("a b"));
        using (var user = await WebUser.LogInAsync(Node))
        {
            Assert.That(
                (await user.SendAsync("POST", "/order", """[["b:probes:test.os",0],["a:probes:test.os",1]]""")).Status,
                Is.EqualTo(200));
            Assert.That((await user.SendAsync("POST", "/favorite", """["a:probes:test.os",true]""")).Status, Is.EqualTo(200));
            Assert.That((await user.SendAsync("POST", "/favorite", """["c:probes:test.os",true]""")).Status, Is.EqualTo(404));
        }

        await Restart(Options with { Home = home.Path });
        Assert.That(await AddBoth(), Is.EqualTo("b a*"));
        await Node.DisposeAsync();

        async Task<string> AddBoth()
        {
            await Test.AddProbe("b").RunAsync(process => process.Homepage.Add("b"));
            await Test.AddProbe("a").RunAsync(process => process.Homepage.Add("a"));
            return string.Join(
                " ",
                (await App.RunAsync(process => process.Homepage.GetApps())).Select(app => app.Label + (app.Favorite ? "*" : "")));
        }
    }

    [Test]
    public async Task An_entry_over_the_limit_is_left_out_and_reported()
    {
        await App.RunAsync(process => process.Homepage.Add("Big", widget: new string('x', 3 << 20)));
        await Test.WaitForPrintAsync("left out app:demo:pub.os");
        Assert.That(await User.GetAsync("/apps"), Is.EqualTo((200, "[]")));
    }
}
