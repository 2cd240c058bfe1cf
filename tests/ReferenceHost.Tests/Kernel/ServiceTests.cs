namespace ProcessLib.Tests;

/// <summary>The timer and state services, and printing, by their literal bodies.</summary>
public sealed class ServiceTests : NodeFixture
{
    private Address Timer => Local("timer:distro:sys");

    private Address State => Local("state:distro:sys");

    [Test]
    public async Task Timers_ring_on_time_in_order_with_an_empty_body()
    {
        var a = Test.AddProbe("a");
        await a.SendAsync(Ask(Timer, """{"SetTimer":1500}""") with { Context = new byte[] { 2 } });
        await a.SendAsync(Ask(Timer, """{"SetTimer":1000}""") with { Context = new byte[] { 1 } });
        await a.SendAsync(Ask(Timer, """{"SetTimer":18446744073709551615}"""));
        await a.SendAsync(new Request(Timer, "\"Debug\""));
        await Test.WaitForPrintAsync("3 active timers");
        Test.Clock.Advance(TimeSpan.FromMilliseconds(999));
        Assert.That(a.QueuedMessages, Is.Zero);

        Test.Clock.Advance(TimeSpan.FromMilliseconds(501));
        var (first, second) = (await a.NextResponseAsync(), await a.NextResponseAsync());
        Assert.That(
            (first.Context!.Value.Span[0], second.Context!.Value.Span[0], first.Body.Length, a.QueuedMessages),
            Is.EqualTo(((byte)1, (byte)2, 0, 0)));
    }

    [Test]
    public async Task A_processs_timers_end_with_it()
    {
        var a = Test.AddProbe("a");
        await a.RunAsync(p => p.SetTimer(Second));
        Node.Kill(a.Address.Process);
        await Node.SendAsync(new Request(Timer, "\"Debug\""));
        await Test.WaitForPrintAsync("0 active timers");
    }

    [Test]
    public async Task The_state_service_speaks_upstreams_bodies()
    {
        var terminal = Test.AddProbe("x:terminal:sys", d => d with { IsPublic = false });
        async Task<string> Call(string body, Blob? blob = null) => (await terminal.CallAsync(Ask(State, body) with { Blob = blob })).Text;

        Assert.That(await Call("""{"GetState":"a:b:c"}"""), Is.EqualTo("""{"Err":{"NotFound":{"process_id":"a:b:c"}}}"""));
        Assert.That(await Call("""{"SetState":"a:b:c"}"""), Is.EqualTo("""{"Err":{"BadBytes":{"action":"SetState"}}}"""));
        Assert.That(await Call("""{"SetState":"a:b:c"}""", BlobOf("v")), Is.EqualTo("\"SetState\""));
        var got = await terminal.CallAsync(Ask(State, """{"GetState":"a:b:c"}""") with { Metadata = "m" });
        Assert.That(
            (got.Text, TextOf(got.Blob), got.Blob!.Mime, got.Metadata),
            Is.EqualTo(("\"GetState\"", "v", "application/octet-stream", "m")));
        Assert.That(await Call("""{"DeleteState":"a:b:c"}"""), Is.EqualTo("\"DeleteState\""));
        Assert.That(await Call("\"Backup\""), Is.EqualTo("\"Backup\""));
        Assert.That(await Call("{"), Does.StartWith("""{"Err":{"BadJson":{"error":"""));
    }

    [Test]
    public async Task The_state_service_ignores_apps()
    {
        Node.Verbosity = 1;
        var app = Test.AddProbe("app");
        await app.SendAsync(Ask(State, """{"SetState":"app:probes:test.os"}""") with { Blob = BlobOf("v") });
        await Test.WaitForPrintAsync("ignored a request");
        Assert.That((await app.RunAsync(p => p.GetStateBytes()), app.QueuedMessages), Is.EqualTo(((byte[]?)null, 0)));
    }

    [Test]
    public async Task Prints_are_prefixed_filtered_and_harmless_to_a_terminal()
    {
        var (a, b) = (Test.AddProbe("a"), Test.AddProbe("b"));
        await a.RunAsync(p => p.Print("hidden", 1));
        await a.RunAsync(p => p.Print("\e[31mred\e]0;title\a\r\nnext"));
        Node.SetVerbosity(a.Address.Process, -1);
        Node.SetVerbosity(b.Address.Process, 2);
        await a.RunAsync(p => p.Print("muted"));
        await b.RunAsync(p => p.Print("detail", 2));
        Assert.That(
            Test.Prints.Select(print => print.ToString()),
            Is.EqualTo(new[] { "probes:test.os: red]0;title\nnext", "probes:test.os: detail" }));
    }
}
