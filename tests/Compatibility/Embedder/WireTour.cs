using ProcessLib;
using ProcessLib.Channels;
using ProcessLib.Databases;
using ProcessLib.Eth;
using ProcessLib.Http;
using ProcessLib.ReferenceHost;
using ProcessLib.Vfs;

namespace Compatibility;

/// <summary>Writes and reads types whose generated converters, compiled into this program, name those of each library.</summary>
internal static class WireTour
{
    public static void Run()
    {
        var (address, package) = (Address.Parse("a.os@b:c:d.os"), PackageId.Parse("c:d.os"));
        RoundTrip(new Borrowed(
            new HomepageRequest.Add("label", null, "/", "widget"),
            new VfsRequest("/c:d.os/drive", new VfsAction.CreateDrive()),
            new DatabaseRequest(package, "rows", new DatabaseAction.Open()),
            new RpcMessage("b:c:d.os"),
            new EthConfigAction.AddProvider(ProviderConfig.ForUrl(10, "ws://127.0.0.1:1")),
            new Abort(1, 2),
            new CapabilityEntry(address.Process),
            Dialect.Kinode09));
        RoundTrip(new ProcessInfo("/b.wasm", 1, OnExit.Send(new Request(address, "ended")), [Capability.Messaging(address)], true));
        RoundTrip<List<Shape>>([new Shape.Empty(), new Shape.Pair(1e21, null), new Shape.Named(address, package)]);
        RoundTrip(new Dictionary<string, Result<(Int128, byte[]), DateTimeOffset>>
        {
            ["ok"] = (Int128.MaxValue, [0, 255]),
            ["é\n"] = DateTimeOffset.UnixEpoch,
        });
    }

    private static void RoundTrip<[WireType] T>(T value) => Facts.TellJson("json", Json.Deserialize<T>(Json.Serialize(value)));
}

[Wire]
internal sealed record Borrowed(
    HomepageRequest Homepage,
    VfsRequest Files,
    DatabaseRequest Database,
    RpcMessage Http,
    EthConfigAction Eth,
    Abort Channel,
    CapabilityEntry Capability,
    Dialect Dialect);

[Wire]
internal abstract record Shape
{
    public sealed record Empty : Shape;

    [WireTuple]
    public sealed record Pair(double First, string? Second) : Shape;

    public sealed record Named([WireConverter(typeof(WitAddressConverter))] Address Owner, [WireName("of")] PackageId Package) : Shape;
}
