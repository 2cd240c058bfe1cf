namespace ProcessLib.Tests;

[TestFixture(false)]
[TestFixture(true)]
public class MessagingTests(bool webSocket) : NetFixture
{
    protected override bool UsesWebSocket => webSocket;

    [Test]
    public async Task A_call_carries_everything_there_and_back_at_any_size()
    {
        var (a, b) = (await Start("a.os"), await Start("b.os"));
        var echo = AddEcho(b);
        byte[][] others = [[], Noise(1000), Noise(6_000_000), [.. Enumerable.Repeat(byte.MaxValue, 5_000_000)]];

        // Zeros take a byte each, so these sizes put the end of the envelope on each side of the end of a chunk.
        foreach (var blob in Enumerable.Range(65_370, 70).Select(size => new byte[size]).Concat(others))
        {
            var response = await a.CallAsync(Ask(echo, "héllo") with { Blob = new Blob(blob, "a/b"), Metadata = "{}" });
            Assert.That((response.Source, response.Text, response.Metadata, response.Blob!.Mime), Is.EqualTo((echo, "héllo", "{}", "a/b")));
            Assert.That(response.Blob.Bytes.Span.SequenceEqual(blob));
        }
    }

    [Test]
    public async Task An_unknown_or_stopped_node_is_offline_without_a_timeout_and_a_restarted_one_is_back()
    {
        var (a, b) = (await Start("a.os"), await Start("b.os"));
        var echo = AddEcho(b);
        foreach (var name in (string[])["nobody.os", "Not A Name", "../x"])
            Assert.That(ErrorOf(a, Ask(echo.Process.At(name), "")), Is.EqualTo(SendErrorKind.Offline));
        await a.CallAsync(echo, "");

        await b.DisposeAsync();
        Assert.That(ErrorOf(a, Ask(echo, "")), Is.EqualTo(SendErrorKind.Offline));

        AddEcho(await Start("b.os"));
        Assert.That((await a.CallAsync(echo, "again")).Text, Is.EqualTo("again"));
    }

    [Test]
    public async Task A_cut_makes_two_nodes_offline_to_each_other_until_it_is_healed()
    {
        var (a, b, c) = (await Start("a.os"), await Start("b.os"), await Start("c.os"));
        var (echoA, echoB) = (AddEcho(a), AddEcho(b));
        for (var round = 0; round < 5; round++)
        {
            await a.CallAsync(echoB, "");
            Network.Cut(a, b);
            Assert.That(
                (ErrorOf(a, Ask(echoB, "")), ErrorOf(b, Ask(echoA, ""))),
                Is.EqualTo((SendErrorKind.Offline, SendErrorKind.Offline)));
            await c.CallAsync(echoB, "");
            Network.Heal(a, b);
        }

        Assert.That((await b.CallAsync(echoA, "healed")).Text, Is.EqualTo("healed"));
    }

    [Test]
    public async Task Two_nodes_that_dial_at_once_lose_nothing_and_keep_order()
    {
        const int Count = 200;
        var (a, b) = (await Start("a.os"), await Start("b.os"));
        var (atA, atB) = (a.AddProbe("probe"), b.AddProbe("probe"));
        for (var round = 0; round < 15; round++)
        {
            using var start = new Barrier(2);
            var received = await Task.WhenAll(Exchange(atA, atB.Address), Exchange(atB, atA.Address));
            Assert.That(received, Is.All.EqualTo(Enumerable.Range(0, Count).Select(i => $"{i}")));
            Network.Cut(a, b);
            Network.Heal(a, b);

            Task<List<string>> Exchange(Probe probe, Address other) => probe.RunAsync(process =>
            {
                start.SignalAndWait();
                for (var i = 0; i < Count; i++)
                    process.Send(new Request(other, $"{i}") { Blob = i % 50 == 1 ? new Blob(new byte[100_000]) : null });
                return Enumerable.Range(0, Count).Select(_ => ((IncomingRequest)process.Receive()).Text).ToList();
            });
        }
    }

    [Test]
    public async Task A_message_that_is_too_large_fails_alone()
    {
        var (a, b) = (await Start("a.os"), await Start("b.os"));
        var echo = AddEcho(b);

        // The first is too large only once it is encoded.
        foreach (var blob in (byte[][])[Noise(8_000_000), new byte[11_000_000]])
        {
            var (large, next) = (a.CallAsync(Ask(echo, "") with { Blob = new Blob(blob) }), a.CallAsync(echo, "next"));
            Assert.That(Assert.ThrowsAsync<SendException>(() => large)!.Error.Kind, Is.EqualTo(SendErrorKind.Timeout));
            Assert.That((await next).Text, Is.EqualTo("next"));
        }

        await a.WaitForPrintAsync("Send the data in pieces", occurrence: 2);
    }

    [Test]
    public async Task A_forwarded_request_is_answered_straight_from_a_third_node()
    {
        var (a, b, c) = (await Start("a.os"), await Start("b.os"), await Start("c.os"));
        var echo = AddEcho(c);
        var relay = b.AddProcess("relay", process => ((IncomingRequest)process.Receive()).Forward(echo));

        Assert.That((await a.CallAsync(relay, "x")).Source, Is.EqualTo(echo));
    }

    [Test]
    public async Task Both_processes_need_the_network_capability()
    {
        var (a, b) = (await Start("a.os"), await Start("b.os"));
        var (localA, localB) = (a.AddProbe("local", Offline), b.AddProbe("local", Offline));

        await localA.SendAsync(Ask(AddEcho(b), ""));
        Assert.That((await localA.NextErrorAsync()).Kind, Is.EqualTo(SendErrorKind.Timeout));
        await a.Node.SendAsync(new Request(localB.Address, ""));
        await b.WaitForPrintAsync("local:probes:test.os may not use the network");
        Assert.That(localB.QueuedMessages, Is.Zero);

        static ProcessDefinition Offline(ProcessDefinition probe) => probe with { Capabilities = [] };
    }

    [Test]
    public async Task A_capability_comes_home_from_another_node_even_after_reboots()
    {
        using var home = new TempFolder();
        var (a, b) = (await Start("a.os", home: home.Path), await Start("b.os"));
        var (issuer, holder) = (a.AddProbe("issuer"), b.AddProbe("holder"));
        var ticket = new Capability(issuer.Address, """{"seat":1}""");
        await issuer.SendAsync(new Request(holder.Address, "") { Capabilities = [ticket] });
        await holder.RunAsync(process => process.SaveCapabilities(((IncomingRequest)process.Receive()).Capabilities));

        Assert.That(await ShowTicket(home.Path), Is.EqualTo(new[] { ticket }));
        Assert.That(await ShowTicket(newHome: null), Is.Empty, "A new key voids it.");

        async Task<IReadOnlyList<Capability>> ShowTicket(string? newHome)
        {
            await a.DisposeAsync();
            issuer = (a = await Start("a.os", home: newHome)).AddProbe("issuer");
            await holder.SendAsync(new Request(issuer.Address, "") { Capabilities = [ticket] });
            return (await issuer.NextRequestAsync()).Capabilities;
        }
    }

    [Test]
    public async Task What_was_sent_just_before_a_stop_arrives()
    {
        var (a, b) = (await Start("a.os"), await Start("b.os"));
        var probe = b.AddProbe("probe");
        await a.CallAsync(AddEcho(b), "");

        await a.Node.SendAsync(new Request(probe.Address, "last words"));
        await a.DisposeAsync();
        Assert.That((await probe.NextRequestAsync()).Text, Is.EqualTo("last words"));
    }
}
