namespace ProcessLib.Tests;

/// <summary>Two nodes, with the real network between them.</summary>
[TestFixture(false)]
[TestFixture(true)]
public sealed class DeliveryTests(bool likeHyperdrive)
{
    private static readonly ProcessId Id = ProcessId.Parse("mail:probes:test.os");
    private static readonly Address Bob = Id.At("bob.os");

    [TestCase("alice.os", 20)]
    [TestCase("bob.os", 10)]
    public async Task A_kill_of_either_side_at_any_point_loses_and_repeats_nothing(string victim, int fewestPoints)
    {
        var points = await KillSwitch.AtEachPointAsync(address => address == Id.At(victim), async kill =>
        {
            await using var network = new TestNetwork();
            var (alice, bob) = (await StartAsync(network, "alice.os", kill.AddTo), await StartAsync(network, "bob.os", kill.AddTo));
            foreach (var text in new[] { "one", "rude", "two" })
            {
                await alice.Node.SendAsync(new Request(Id.At("alice.os"), $$"""{"Post":["{{Bob}}","{{text}}"]}"""));
                await network.AdvanceAsync(TimeSpan.FromSeconds(5));
            }

            await network.AdvanceAsync(TimeSpan.FromMinutes(2));
            kill.IsArmed = false;

            // A post that was killed before its save was never made.
            var (sent, heard) = (Read(alice).Sent, Read(bob).Heard);
            Assert.That(heard, Is.EqualTo(sent.Where(text => text != "rude")));
            Assert.That(Read(alice).Settled, Is.EqualTo(sent.Select(text => text == "rude" ? "Be nice." : $"{heard.IndexOf(text) + 1}")));
            Assert.That(Read(alice).Outbox.Pending, Is.Empty);
            Assert.That(sent, Has.Count.AtLeast(victim == "bob.os" ? 3 : 2));
        });

        Assert.That(points, Is.AtLeast(fewestPoints));
    }

    [Test]
    public async Task A_refusal_can_be_seen_and_holds_nothing_up()
    {
        await using var network = new TestNetwork();
        var (alice, bob) = (await StartAsync(network, "alice.os"), await StartAsync(network, "bob.os"));
        var stranger = bob.AddProcess("stranger", _ => ProcessApp.Create().Run());
        var app = alice.Node.Client<IMail>(Id.At("alice.os"));

        Array.ForEach(["rude", "poison", "kind"], text => app.Post(Bob, text));
        app.Post(stranger, "hello");
        await network.AdvanceAsync(TimeSpan.FromMinutes(5));

        Assert.That(Read(bob).Heard, Is.EqualTo(["kind"]));
        Assert.That(Read(alice).Outbox.Refused.Select(message => message.Refusal), Is.EquivalentTo(
        [
            "Be nice.", "Its handler failed 10 times. Its log has the exception.",
            "It has no handler for this message. It may have another version of the app.",
        ]));
        Assert.That(bob.Prints.Count(print => print.Text.Contains("It is poison.")), Is.EqualTo(10));
    }

    [TestCase(true, 1)]
    [TestCase(false, 2)]
    public async Task An_answer_that_a_cut_loses_makes_a_repeat_only_for_a_peer_without_an_inbox(bool hasInbox, int times)
    {
        await using var network = new TestNetwork();
        var (alice, bob) = (await StartAsync(network, "alice.os"), await StartAsync(network, "bob.os", hasInbox: hasInbox));

        alice.Node.Client<IMail>(Id.At("alice.os")).Post(Bob, "linger");
        await network.WaitUntilIdleAsync();
        network.Cut(alice, bob);
        await network.AdvanceAsync(TimeSpan.FromMinutes(1));
        network.Heal(alice, bob);
        await network.AdvanceAsync(TimeSpan.FromSeconds(31));

        Assert.That(Read(bob).Heard, Has.Count.EqualTo(times));
        Assert.That(Read(alice).Settled, Has.Count.EqualTo(hasInbox ? 1 : 0));
    }

    [Test]
    public async Task A_new_message_ends_the_wait_for_a_peer_that_is_back()
    {
        await using var network = new TestNetwork();
        var (alice, bob) = (await StartAsync(network, "alice.os"), await StartAsync(network, "bob.os"));
        var app = alice.Node.Client<IMail>(Id.At("alice.os"));
        network.Cut(alice, bob);
        app.Post(Bob, "one");
        await network.AdvanceAsync(TimeSpan.FromMinutes(10));
        network.Heal(alice, bob);

        app.Post(Bob, "two");
        await network.WaitUntilIdleAsync();

        Assert.That(Read(bob).Heard, Is.EqualTo(["one", "two"]));
    }

    [Test]
    public async Task A_sender_that_is_restored_from_a_backup_is_still_heard()
    {
        await using var network = new TestNetwork();
        var (alice, bob) = (await StartAsync(network, "alice.os"), await StartAsync(network, "bob.os"));
        var app = alice.Node.Client<IMail>(Id.At("alice.os"));
        app.Post(Bob, "one");
        await network.AdvanceAsync(TimeSpan.FromMinutes(1));
        var backup = app.Read();
        app.Post(Bob, "two");
        await network.AdvanceAsync(TimeSpan.FromMinutes(1));

        alice.Node.Kill(Id);
        alice.AddProcess("mail", process =>
        {
            process.SetState(backup);
            MailApp.Run();
        });
        app.Post(Bob, "three");
        await network.WaitUntilIdleAsync();

        Assert.That(Read(bob).Heard, Is.EqualTo(["one", "two", "three"]));
    }

    private static Mail Read(TestNode node) => node.Node.Client<IMail>(Id.At(node.Node.Name)).Read();

    private async Task<TestNode> StartAsync(
        TestNetwork network, string name, Func<NodeOptions, NodeOptions>? adapt = null, bool hasInbox = true)
    {
        var options = likeHyperdrive ? new NodeOptions().LikeHyperdrive() : new();
        var node = await network.StartNodeAsync(name, adapt?.Invoke(options) ?? options);
        node.AddProcess("mail", _ => MailApp.Run(hasInbox: hasInbox), process => process with { OnExit = OnExit.Restart });
        return node;
    }
}
