using System.Text;
using System.Text.Json.Nodes;
using Microsoft.Extensions.Time.Testing;
using ProcessLib.Eth;
using ProcessLib.Testing;

namespace ProcessLib.Kit.Tests;

[TestFixture(false)]
[TestFixture(true)]
internal sealed class NameTests(bool isReal) : ChainNodeFixture(isReal)
{
    private static readonly byte[] Key = [.. Enumerable.Repeat((byte)0xab, 32)];

    [Test]
    public async Task Nodes_find_each_other_by_the_chain_alone_also_behind_a_router()
    {
        var (router, hidden) = (OptionsOf(NewName("router")), NewName("hidden"));
        await JoinAsync(router with { Net = router.Net with { IsRouter = true } });
        var behind = await JoinAsync(OptionsOf(hidden, router.Name));
        var direct = await JoinAsync(OptionsOf(NewName("direct")));

        await EventuallyAsync(() => GreetAsync(direct, hidden), "ack");
        Assert.That(await GreetAsync(behind, direct.Node.Name), Is.EqualTo("ack"));
        Assert.That(await GreetAsync(direct, "nobody.os"), Is.EqualTo("Offline"));
    }

    [Test]
    public async Task A_node_whose_old_address_is_still_listed_is_reached_through_its_router()
    {
        var (router, moved) = (OptionsOf(NewName("router")), NewName("moved"));
        using var old = ReservePort(out var text);
        var port = int.Parse(text, null);
        await JoinAsync(router with { Net = router.Net with { IsRouter = true } });
        await NoteAsync(moved, ("~ip", [127, 0, 0, 1]), ("~tcp-port", [(byte)(port >> 8), (byte)port]));
        await JoinAsync(OptionsOf(moved, router.Name));
        var caller = await JoinAsync(OptionsOf(NewName("caller")));

        await EventuallyAsync(() => GreetAsync(caller, moved), "ack");
    }

    [Test]
    public async Task The_indexer_answers_in_Hyperdrives_words()
    {
        var (name, bare, node) = (NewName("listed"), NewName("bare"), await JoinAsync(OptionsOf(NewName("asker"))));
        await NoteAsync(name, ("~net-key", Key), ("~ip", [192, 0, 2, 1]), ("~ws-port", [0x23, 0x28]), ("~tcp-port", [0, 0]));
        await NoteAsync(bare, ("~net-key", [1, 2]), ("~ip", [1]), ("~routers", [1, 2, 3]));
        await NoteAsync("deep." + bare);
        Task<string> NameOf(object hash) => AskAsync(node, Indexer, $$$"""{"NamehashToName":{"hash":"{{{hash}}}","block":0}}""");
        var info = $$"""{"name":"{{name}}","public_key":"{{Convert.ToHexStringLower(Key)}}",""" +
            """ "ips":["192.0.2.1"],"ports":[["ws",9000]],"routers":[]}""".Trim();

        Assert.That(await InfoAsync(node, name), Is.EqualTo($$"""{"NodeInfo":{{info}}}"""));
        Assert.That(
            await InfoAsync(node, bare),
            Is.EqualTo($$$"""{"NodeInfo":{"name":"{{{bare}}}","public_key":"","ips":[],"ports":[],"routers":[]}}"""));
        Assert.That(await InfoAsync(node, "No such"), Is.EqualTo("""{"NodeInfo":null}"""));
        Assert.That(await NameOf(Hypermap.Namehash("deep." + bare)), Is.EqualTo($$"""{"Name":"deep.{{bare}}"}"""));
        Assert.That(
            (await NameOf(Hypermap.Namehash("nobody.os")), await NameOf("x")),
            Is.EqualTo(("""{"Name":null}""", """{"Name":null}""")));
        Assert.That(
            await AskAsync(node, Indexer, """{"GetState":{"block":0}}"""),
            Does.StartWith("""{"GetState":{"chain_id":31337,"contract_address":[0,0,0,0,0,68,198,""")
                .And.Contain($"""["{Hypermap.Namehash(name)}","{name}"]""")
                .And.Contain($"""["{name}",{info}]""")
                .And.Contain("\"last_block\":"));
        Assert.That(await AskAsync(node, Indexer, "\"Reset\""), Is.EqualTo("""{"Reset":{"Err":"NoRootCap"}}"""));
    }

    [Test]
    public async Task A_change_is_followed_and_so_is_its_undoing()
    {
        var (name, node) = (NewName("changing"), await JoinAsync(OptionsOf(NewName("watcher"))));
        await NoteAsync(name, ("~net-key", Key), ("~ip", [192, 0, 2, 1]), ("~tcp-port", [0, 1]));
        Assert.That(await FieldAsync(node, name, "ips"), Is.EqualTo("""["192.0.2.1"]"""));
        var before = (await Chain.RpcAsync("evm_snapshot")).GetString();

        await NoteAsync(name, ("~ip", [192, 0, 2, 2]), ("~net-key", []));
        await EventuallyAsync(() => FieldAsync(node, name, "ips"), """["192.0.2.2"]""");
        Assert.That(await FieldAsync(node, name, "public_key"), Is.EqualTo("\"\""));

        await Chain.RpcAsync("evm_revert", before);
        await Chain.RpcAsync("anvil_mine", 3);
        await EventuallyAsync(() => FieldAsync(node, name, "ips"), """["192.0.2.1"]""");
    }

    [Test]
    public async Task Nodes_that_have_met_still_talk_while_the_provider_is_down_also_after_a_reboot()
    {
        var (options, other) = (OptionsOf(NewName("cut-off")) with { Eth = Relayed }, await JoinAsync(OptionsOf(NewName("known"))));
        var first = await JoinAsync(options);
        Assert.That(await GreetAsync(first, other.Node.Name), Is.EqualTo("ack"));
        await first.DisposeAsync();
        var stranger = await JoinAsync(OptionsOf(NewName("unmet")));

        Web.Refuses = _ => true;
        var again = Keep(await StartAsync(options, new(), TimeProvider.System));

        Assert.That(
            (await GreetAsync(again, other.Node.Name), await GreetAsync(again, stranger.Node.Name)),
            Is.EqualTo(("ack", "Offline")));
        Assert.That(again.Prints.Where(print => print.Text.StartsWith("cannot read names from the chain", default)), Has.One.Items);
        Web.Refuses = _ => false;
        Assert.That(await GreetAsync(again, stranger.Node.Name), Is.EqualTo("ack"));
    }

    [Test]
    public async Task A_key_that_is_known_to_be_replaced_is_not_used_even_if_the_provider_lags()
    {
        var (name, clock) = (NewName("rekeyed"), new FakeTimeProvider());
        await NoteAsync(name, ("~net-key", Key));
        var node = await JoinAsync(OptionsOf(NewName("careful")) with { Eth = Relayed }, clock: clock);
        await EventuallyAsync(() => Task.FromResult(Web.CountCalls("eth_call") > 0), true);
        Assert.That(await FieldAsync(node, name, "public_key"), Does.Contain("abab"));
        var old = (await Chain.RpcAsync("eth_blockNumber")).GetString();

        Web.Refuses = call => (string?)call["method"] == "eth_call" && (call["params"]![1] = old) is null;
        await NoteAsync(name, ("~net-key", new byte[32]));

        await EventuallyAsync(() => LaterAsync(() => InfoAsync(node, name)), """{"NodeInfo":null}""");
        Web.Refuses = _ => false;
        Assert.That(await LaterAsync(() => FieldAsync(node, name, "public_key")), Does.Contain("0000"));

        Task<T> LaterAsync<T>(Func<Task<T>> ask)
        {
            clock.Advance(TimeSpan.FromSeconds(2));
            return ask();
        }
    }

    [Test]
    public async Task A_first_look_up_is_one_call_and_a_second_is_none()
    {
        var name = NewName("cheap");
        await NoteAsync(name, ("~net-key", Key));
        var node = await JoinAsync(OptionsOf(NewName("thrifty")) with { Eth = Relayed }, clock: new FakeTimeProvider());
        await node.WaitUntilIdleAsync();
        Web.Calls.Clear();

        await InfoAsync(node, name);
        node.Clock.Advance(TimeSpan.FromSeconds(2));
        await InfoAsync(node, name);

        Assert.That(Web.CountCalls("eth_call"), Is.EqualTo(1));
        Assert.That(Web.Calls.Select(call => call.ToJsonString()), Has.None.Contain("\"fromBlock\":\"0x0\""));
    }

    [Test]
    public async Task A_routers_name_is_found_through_a_provider_that_takes_only_short_ranges()
    {
        var (router, name) = (NewName("old-router"), NewName("routed"));
        await NoteAsync(router);
        await Chain.RpcAsync("anvil_mine", 40);
        await NoteAsync(name, ("~net-key", Key), ("~routers", [.. new byte[32], .. Hypermap.Namehash(router).ToArray()]));
        Web.Refuses = call => (string?)call["method"] == "eth_getLogs" && (string?)call["params"]![0]!["toBlock"] == "latest";
        var node = await JoinAsync(OptionsOf(NewName("limited")) with { Eth = Relayed });

        Assert.That(await FieldAsync(node, name, "routers"), Is.EqualTo($"""["{router}"]"""));
    }

    [Test]
    public async Task Made_up_names_cost_the_provider_only_so_much_and_known_nodes_are_still_found()
    {
        var known = NewName("known");
        await NoteAsync(known, ("~net-key", Key));
        var node = await JoinAsync(OptionsOf(NewName("besieged")) with { Eth = Relayed }, clock: new FakeTimeProvider());
        await InfoAsync(node, known);
        await node.WaitUntilIdleAsync();
        Web.Calls.Clear();
        var probe = node.AddProbe("asker");
        probe.Allow(SystemProcesses.Net.At(node.Node.Name));

        for (var i = 0; i < 250; i++)
            await probe.RunAsync(process => process.Net.GetPeer($"made-up-{i}.os"));

        Assert.That(Web.CountCalls("eth_call"), Is.InRange(190, 200));
        Assert.That(await probe.RunAsync(process => process.Net.GetPeer(known)?.NetworkingKey), Is.EqualTo(Hex.FromBytes(Key)));
    }

    [Test]
    public async Task A_node_says_when_the_chain_no_longer_lists_its_key()
    {
        var node = await JoinAsync(OptionsOf(NewName("replaced")));

        await NoteAsync(node.Node.Name, ("~net-key", Key));

        Assert.That((await node.WaitForPrintAsync("has another key on chain")).Text, Does.StartWith(node.Node.Name));
    }

    [Test]
    public async Task The_cacher_sends_its_callers_to_the_chain() => Assert.That(
        await AskAsync(
            await JoinAsync(OptionsOf(NewName("booting"))),
            "hypermap-cacher:hypermap-cacher:sys",
            """{"GetLogsByRange":{"from_block":5,"to_block":null}}"""),
        Is.EqualTo("""{"GetLogsByRange":{"Ok":{"Latest":0}}}"""));

    [Test]
    public async Task What_one_node_signs_another_verifies()
    {
        var signer = Probe(await JoinAsync(OptionsOf(NewName("signer"))));
        var checker = Probe(await JoinAsync(OptionsOf(NewName("checker"))));
        var (data, sign) = ("data"u8.ToArray(), ProcessId.Parse("sign:sign:sys").At(signer.Address.Node));

        var signature = await signer.RunAsync(process => process.Signer.Sign(data));
        var message = await signer.CallAsync(new Request(sign, "\"NetKeyMakeMessage\"") { Blob = new(data) });
        var claim = $$$"""{"NetKeyVerify":{"node":"{{{signer.Address}}}","signature":[{{{string.Join(',', signature)}}}]}}""";
        var verdict = await signer.CallAsync(new Request(sign, claim) { Blob = new(data) });

        Assert.That((message.Text, verdict.Text), Is.EqualTo(("\"NetKeyMakeMessage\"", """{"NetKeyVerify":true}""")));
        Assert.That(Encoding.UTF8.GetString(message.Blob!.Bytes.Span), Is.EqualTo($"{sign}{signer.Address}data"));
        Assert.That(
            await checker.RunAsync(process => process.Net.Verify(sign, Encoding.UTF8.GetBytes($"{signer.Address}data"), signature)));
        Assert.That(await checker.RunAsync(process => process.Signer.VerifyAsync(signer.Address, data, signature)));
        Assert.That(await checker.RunAsync(process => process.Signer.Verify(checker.Address, data, signature)), Is.False);
    }

    [Test]
    public async Task An_app_names_what_a_log_changed()
    {
        var (name, app) = (NewName("noted"), Probe(await JoinAsync(OptionsOf(NewName("reader")))));
        await NoteAsync(name, ("~colour", [1]));

        var full = await app.RunAsync(process =>
        {
            var (chain, map) = (process.Eth.Chain(Anvil.ChainId), new Hypermap(process.Eth.Chain(Anvil.ChainId)));
            return map.FindName(Hypermap.Decode(chain.GetLogs(map.Filter(HypermapKind.Note, "~colour") with { FromBlock = 0 }).Single())!);
        });

        Assert.That(full, Is.EqualTo("~colour." + name));
    }

    [Test]
    public async Task Hyperdrives_own_indexer_works_in_place_of_ours_with_its_own_manifest()
    {
        var folder = RealPackages.PathOf("hyperdrive-1.1.1/hns-indexer:sys/pkg");
        var (options, other) = (OptionsOf(NewName("swapped")), await JoinAsync(OptionsOf(NewName("other"))));
        var node = await JoinAsync(options with { DisabledPackages = ["hns-indexer:sys"] });
        Assert.That(await GreetAsync(node, other.Node.Name), Is.EqualTo("Offline"));

        await node.Node.InstallAsync(folder, new("hns-indexer", "sys"));

        await EventuallyAsync(() => GreetAsync(node, other.Node.Name), "ack");
        var later = await JoinAsync(OptionsOf(NewName("later")));

        // It holds a new name's notes back until it sees a later block (CHN-3).
        await NoteAsync(NewName("last"));
        await EventuallyAsync(() => FieldAsync(node, later.Node.Name, "ips"), """["127.0.0.1"]""");
        Assert.That(await GreetAsync(later, node.Node.Name), Is.EqualTo("ack"));
        Assert.That(node.Prints.Select(print => print.Text), Has.None.Contain("ignored a directory update"));
    }

    private static Probe Probe(TestNode node)
    {
        var probe = node.AddProbe("app");
        foreach (var id in (string[])["sign:sign:sys", "net:distro:sys", "eth:distro:sys", Indexer])
            probe.Allow(ProcessId.Parse(id).At(node.Node.Name));
        return probe;
    }

    private static Task<string> InfoAsync(TestNode node, string name) =>
        AskAsync(node, Indexer, $$$"""{"NodeInfo":{"name":"{{{name}}}","block":0}}""");

    private static async Task<string?> FieldAsync(TestNode node, string name, string field) =>
        JsonNode.Parse(await InfoAsync(node, name))!["NodeInfo"]?[field]!.ToJsonString();
}
