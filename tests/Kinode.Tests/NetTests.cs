namespace ProcessLib.Tests;

public sealed class NetTests : DialectFixture
{
    // ["b.os", "o", "h", "01", ...
    private const string UpdateHead = "97" + "a4622e6f73" + "a16f" + "a168" + "a23031";
    private const string KnsUpdate = "81a94b6e73557064617465";
    private const string KnsBatchUpdate = "81ae4b6e734261746368557064617465" + "91";
    private const string GetPeer = "81a747657450656572" + "a4622e6f73";
    private const string Peer = "81a450656572";
    private const string Loopback = "a93132372e302e302e31";
    private const string Direct = "93a4622e6f73a23031" + "81a644697265637492" + Loopback + "81a27773cd2328";

    [TestCase(
        Dialect.Kinode07,
        KnsUpdate + UpdateHead + Loopback + "cd2328" + "90",
        "94a4622e6f73a23031" + "92" + Loopback + "cd2328" + "90")]
    [TestCase(Dialect.Kinode07, KnsBatchUpdate + UpdateHead + "a7302e302e302e30" + "00" + "91a172", "94a4622e6f73a23031" + "c0" + "91a172")]
    [TestCase(Dialect.Kinode09, KnsUpdate + UpdateHead + "91" + Loopback + "81a27773cd2328" + "90", Direct)]
    [TestCase(Dialect.Kinode09, KnsUpdate + "95a4622e6f73a23031" + "91" + Loopback + "81a27773cd2328" + "90", Direct)]
    public async Task Updates_and_identities_have_each_releases_fields(Dialect dialect, string update, string identity)
    {
        var old = Old(dialect);
        Assert.That(await Pack(old, GetPeer), Is.EqualTo(Peer + "c0"));
        Node.Grant(old.Address.Process, new Capability(Service("net"), """{"root":true}"""));

        await old.SendAsync(new Request(Service("net"), Convert.FromHexString(update)));
        Assert.That(await Pack(old, GetPeer), Is.EqualTo(Peer + identity));
    }

    [Test]
    public async Task Underscores_cross_the_network_both_ways_and_a_peer_is_found_by_its_hash()
    {
        await using var network = new TestNetwork();
        var (here, there) = (await network.StartNodeAsync("here.os"), await network.StartNodeAsync("alice.os"));
        var (old, twin, current) = (
            here.AddProbe(AppId, In(Dialect.Kinode07)),
            there.AddProbe(AppId, In(Dialect.Kinode09)),
            there.AddProbe("current"));
        foreach (var (from, to) in new[] { (old, twin), (old, current), (current, old) })
        {
            var call = from.CallAsync(Ask(to.Address, "ping"));
            var request = await to.NextRequestAsync();
            await to.RespondAsync(request, new Response("pong"));
            Assert.That((request.Source, (await call).Text), Is.EqualTo((from.Address, "pong")));
        }

        const string Hash = "0xfc921cbdfda30a7b21ad8f5c9ad542cbb5f6f3d0f8c2831fcd0325d1dbbdce8b";
        Assert.That(await Pack(old, "81a74765744e616d65" + "d942" + Hex(Hash)), Is.EqualTo("81a44e616d65" + "a8" + Hex("alice.os")));
        Assert.That(await Pack(old, "81a74765744e616d65" + "a3" + Hex("0x0")), Is.EqualTo("81a44e616d65" + "c0"));
        Assert.That(await Pack(old, "a84765745065657273"), Does.StartWith("81a55065657273" + "91" + "94" + "a8" + Hex("alice.os")));

        // To another node's net service, any body is a greeting.
        Assert.That((await old.CallAsync(Ask(SystemProcesses.Net.At("alice.os"), "hello"))).Text, Is.EqualTo("ack"));
    }

    private static string Hex(string text) => Convert.ToHexStringLower(Encoding.UTF8.GetBytes(text));

    private static async Task<string> Pack(Probe probe, string hex) =>
        Convert.ToHexStringLower(
            (await probe.CallAsync(new Request(SystemProcesses.Net.At("our"), Convert.FromHexString(hex)) { Timeout = Second })).Body.Span);
}
