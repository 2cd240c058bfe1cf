using MessagePack;

namespace ProcessLib.Tests;

public class ActionTests : NetFixture
{
    private static readonly byte[] Update = MessagePackSerializer.ConvertFromJson(
        """{"HnsUpdate":["a.os","01",["127.0.0.1"],{"tcp":0,"ws":9000},[]]}""");

    [Test]
    public async Task The_client_sends_the_bytes_of_ENC_3()
    {
        var net = new CannedNet();
        var probe = (await Network.StartNodeAsync("a.os", new() { Services = [net] })).AddProbe("probe");

        await probe.RunAsync(process =>
        {
            process.Net.GetPeers();
            process.Net.GetPeer("a.os");
            process.Net.Verify(Address.Parse("a.os@p:q:r"), default, new byte[] { 1, 200 });
        });
        Assert.That(
            string.Join(' ', net.Bodies),
            Is.EqualTo("a84765745065657273 81a747657450656572a4612e6f73 81a656657269667992aa612e6f7340703a713a729201ccc8"));
    }

    [Test]
    public async Task Peers_are_looked_up_and_listed()
    {
        var (a, b) = (await Start("a.os"), await Start("b.os"));
        var probe = a.AddProbe("probe");
        Assert.That(await probe.RunAsync(process => process.Net.GetPeers()), Is.Empty);
        await a.CallAsync(AddEcho(b), "");

        Assert.That(await probe.RunAsync(process => process.Net.GetPeersAsync()), Is.EqualTo(new[] { b.Node.Identity }));
        Assert.That(await probe.RunAsync(process => process.Net.GetPeerAsync("b.os")), Is.EqualTo(b.Node.Identity));
        Assert.That(await probe.RunAsync(process => process.Net.GetPeer("a.os")), Is.EqualTo(a.Node.Identity));
        Assert.That(await probe.RunAsync(process => process.Net.GetPeer("c.os")), Is.Null);
        Assert.That(await probe.RunAsync(process => process.Net.GetDiagnosticsAsync()), Does.Contain("b.os: dialled, direct at 127.0.0.1"));
    }

    [Test]
    public async Task A_signature_verifies_only_for_its_signer_and_data()
    {
        var (a, b) = (await Start("a.os"), await Start("b.os"));
        var (signer, checker) = (a.AddProbe("signer"), b.AddProbe("checker"));
        var data = "data"u8.ToArray();
        var signature = await signer.RunAsync(process => process.Net.SignAsync(data));

        Assert.That(NetworkingKey.Verify(a.Node.Identity.NetworkingKey, [.. "a.os@signer:probes:test.osdata"u8], signature));
        Assert.That(await checker.RunAsync(process => process.Net.VerifyAsync(signer.Address, data, signature)));
        Assert.That(await signer.RunAsync(process => process.Net.Verify(signer.Address, data, signature)));
        var wrong = await signer.RunAsync(process => new[]
        {
            process.Net.Verify(signer.Address, "other"u8.ToArray(), signature),
            process.Net.Verify(checker.Address.Process.At("a.os"), data, signature),
            process.Net.Verify(signer.Address.Process.At("unknown.os"), data, signature),
            process.Net.Verify(signer.Address, data, signature.AsMemory(1)),
        });
        Assert.That(wrong, Is.All.False);
    }

    [Test]
    public async Task Only_the_host_and_holders_of_root_update_the_directory()
    {
        var (node, remote) = (await Start("node.os"), await Start("remote.os"));
        var (probe, net) = (node.AddProbe("indexer"), SystemProcesses.Net.At("node.os"));
        await probe.SendAsync(new Request(net, Update));
        await node.WaitForPrintAsync("ignored a directory update from node.os@indexer");
        await remote.Node.SendAsync(new Request(net, Update));
        await remote.CallAsync(net, "behind the update");
        Assert.That(await probe.RunAsync(process => process.Net.GetPeer("a.os")), Is.Null);

        node.Node.Grant(probe.Address.Process, new Capability(net, """{"root":true}"""));
        await probe.SendAsync(new Request(net, Update));
        var answer = await probe.CallAsync(new Request(net, Convert.FromHexString("81a747657450656572a4612e6f73")));
        Assert.That(
            Convert.ToHexStringLower(answer.Body.Span),
            Is.EqualTo("81a45065657293a4612e6f73a2303181a644697265637492a93132372e302e302e3181a27773cd2328"));

        await probe.SendAsync(
            new Request(net, MessagePackSerializer.ConvertFromJson("""{"KnsBatchUpdate":[["a.os","02",[],{},["r.os"]]]}""")));
        Assert.That(
            await probe.RunAsync(process => process.Net.GetPeer("a.os")),
            Is.EqualTo(new NodeIdentity("a.os", "02", new() { Routers = ["r.os"] })));
    }

    [Test]
    public async Task Any_other_body_from_another_node_is_a_greeting_and_is_shown_as_text()
    {
        var (a, b) = (await Start("a.os"), await Start("b.os"));
        var net = SystemProcesses.Net.At("b.os");

        var signed = await a.CallAsync(new Request(net, MessagePackSerializer.Serialize("Sign")));
        Assert.That((signed.Text, signed.Blob), Is.EqualTo(("ack", (Blob?)null)));
        await a.CallAsync(net, "\e[2Jone\a\nkernel: two");
        Assert.That((await b.WaitForPrintAsync("one")).Text, Is.EqualTo("a.os: one kernel: two"));
    }

    private sealed class CannedNet() : NodeService(SystemProcesses.Net)
    {
        private static readonly string[] Answers = ["""{"Peers":[]}""", """{"Peer":null}""", """{"Verified":true}"""];

        public List<string> Bodies { get; } = [];

        protected internal override ValueTask HandleAsync(ServiceRequest request, CancellationToken cancellationToken)
        {
            Bodies.Add(Convert.ToHexStringLower(request.Body.Span));
            request.Respond(
                new Response(MessagePackSerializer.ConvertFromJson(Answers[Bodies.Count - 1], cancellationToken: cancellationToken)));
            return default;
        }
    }
}
