namespace ProcessLib.Tests;

public sealed class CapabilityTests : NodeFixture
{
    [Test]
    public async Task A_refused_request_fails_at_once_and_names_the_manifest_entry()
    {
        var (a, b) = (Test.AddProbe("a", Bare), Test.AddProbe("b", Bare));
        await a.SendAsync(Ask(b.Address, "q") with { Capabilities = [Capability.Messaging(b.Address)] });

        Assert.That((await a.NextErrorAsync()).Kind, Is.EqualTo(SendErrorKind.Timeout));
        Assert.That(b.QueuedMessages, Is.Zero);
        await Test.WaitForPrintAsync("""Add "b:probes:test.os" to "request_capabilities" in the manifest of a:probes:test.os""");
    }

    [Test]
    public async Task Responses_are_checked_too_even_a_services()
    {
        var a = Test.AddProbe("a", Bare);
        await a.RunAsync(p => p.SetTimer(TimeSpan.Zero));
        Assert.That(a.QueuedMessages, Is.Zero);
        await Test.WaitForPrintAsync("""Add "timer:distro:sys" to "grant_capabilities" """);

        var b = Test.AddProbe("b", d => Bare(d) with { Grants = [new CapabilityGrant(SystemProcesses.Timer)] });
        await b.RunAsync(p => p.SetTimer(TimeSpan.Zero));
        Assert.That((await b.NextResponseAsync()).Source.Process, Is.EqualTo(SystemProcesses.Timer));
    }

    [Test]
    public async Task Reaching_another_node_needs_the_network()
    {
        var a = Test.AddProbe("a", Bare);
        await a.SendAsync(Ask(Address.Parse("other.os@a:b:c"), "q"));
        Assert.That((await a.NextErrorAsync()).Kind, Is.EqualTo(SendErrorKind.Timeout));
        await Test.WaitForPrintAsync("\"request_networking\": true");
    }

    [Test]
    public async Task Only_issued_or_held_attachments_travel_and_they_are_not_saved()
    {
        var (a, b) = (Test.AddProbe("a", Bare), Test.AddProbe("b", d => d with { Capabilities = [] }));
        Capability issued = new(a.Address, "1"), held = new(Local("x:y:z"), "2");
        Node.Grant(a.Address.Process, held);
        await a.SendAsync(
            new Request(b.Address, "")
            {
                Capabilities = [issued, held, new(Local("x:y:z"), "3"), new(a.Address.Process.At("other.os"), "4")],
            });

        Assert.That((await b.NextRequestAsync()).Capabilities, Is.EqualTo(new[] { issued, held }));
        Assert.That(await b.RunAsync(p => p.GetCapabilities()), Is.EqualTo(new[] { Capability.Messaging(b.Address) }));
    }

    [Test]
    public async Task Saving_keeps_only_what_was_issued_or_offered_and_dropping_takes_effect()
    {
        var (a, b) = (Test.AddProbe("a", Bare), Test.AddProbe("b", d => d with { Capabilities = [] }));
        Capability offered = Capability.Messaging(a.Address),
            own = new(b.Address, "1"),
            forged = Capability.Messaging(Local("kernel:distro:sys"));
        await a.SendAsync(new Request(b.Address, "") { Capabilities = [offered] });
        await b.NextRequestAsync();
        await b.RunAsync(p => p.SaveCapabilities(offered, own, forged));
        Assert.That(await b.RunAsync(p => p.GetCapabilities()), Is.EquivalentTo(new[] { offered, own, Capability.Messaging(b.Address) }));

        await b.SendAsync(new Request(a.Address, "allowed"));
        await b.RunAsync(p => p.DropCapabilities(new Capability(a.Address, " \"messaging\""), forged));
        await b.SendAsync(new Request(a.Address, "refused"));
        Assert.That(a.QueuedMessages, Is.EqualTo(1));
    }

    [Test]
    public async Task An_offer_that_waited_in_a_mailbox_gives_no_right_to_its_issuers_successor()
    {
        var holder = Test.AddProbe("holder");
        var issuer = Test.AddProbe("issuer", Bare);
        var offered = Capability.Messaging(issuer.Address);
        await issuer.SendAsync(new Request(holder.Address, "") { Capabilities = [offered] });
        Node.Kill(issuer.Address.Process);
        Test.AddProbe("issuer", Bare);

        await holder.NextRequestAsync();
        await holder.RunAsync(p => p.SaveCapabilities(offered));
        Assert.That(await holder.RunAsync(p => p.GetCapabilities()), Does.Not.Contain(offered));
    }

    [Test]
    public async Task A_kill_revokes_what_was_issued_whether_held_or_only_offered()
    {
        var issuer = Test.AddProbe("issuer");
        var holder = Test.AddProbe("holder");
        Capability offered = new(issuer.Address, "1");
        await issuer.SendAsync(new Request(holder.Address, "") { Capabilities = [offered] });
        await holder.NextRequestAsync();
        Assert.That(await holder.RunAsync(p => p.GetCapabilities()), Does.Contain(Capability.Messaging(issuer.Address)));

        Node.Kill(issuer.Address.Process);
        await holder.RunAsync(p => p.SaveCapabilities(offered));
        Assert.That((await holder.RunAsync(p => p.GetCapabilities())).Select(c => c.Issuer), Does.Not.Contain(issuer.Address));
    }
}
