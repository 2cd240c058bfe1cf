using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// Makes every connection of the HTTP client. It dials the very address that it has judged, so a name cannot change in between.
/// </summary>
internal sealed class AddressPolicy(HttpClientOptions options)
{
    private static readonly IPNetwork Nat64 = IPNetwork.Parse("64:ff9b::/96");

    // The first that fits counts. Connecting to an unspecified address reaches this machine.
    private static readonly (IPNetwork Range, AddressKinds Kind)[] Ranges =
    [
        .. Of(AddressKinds.Loopback, "127.0.0.0/8", "0.0.0.0/8", "::1/128", "::/128"),
        .. Of(AddressKinds.LinkLocal, "169.254.0.0/16", "fe80::/10", "fd00:ec2::/32", "100.100.100.200/32"),
        .. Of(
            AddressKinds.Private,
            "10.0.0.0/8",
            "172.16.0.0/12",
            "192.168.0.0/16",
            "100.64.0.0/10",
            "198.18.0.0/15",
            "fc00::/7",
            "fec0::/10"),
    ];

    /// <summary>Whose connections these are. Null if all packages share them, as no rule tells packages apart.</summary>
    public PackageId? Package { get; init; }

    /// <summary>Null unless that package is isolated.</summary>
    public Reach? Reach { get; init; }

    public Func<IEnumerable<IPAddress>> OwnAddresses { get; init; } = () => NetworkInterface.GetAllNetworkInterfaces()
        .SelectMany(card => card.GetIPProperties().UnicastAddresses, (_, unicast) => unicast.Address);

    public Func<string, CancellationToken, Task<IPAddress[]>> Resolve { get; init; } = Dns.GetHostAddressesAsync;

    public Func<IPEndPoint, CancellationToken, ValueTask<Stream>> Dial { get; init; } = DialAsync;

    /// <summary>Real time, not the node's: it waits for a network, not for a process.</summary>
    public TimeProvider Time { get; init; } = TimeProvider.System;

    public static AddressKinds KindOf(IPAddress address)
    {
        var plain = Plain(address);
        return Array.Find(Ranges, known => known.Range.Contains(plain)).Kind is not AddressKinds.None and var kind
            ? kind
            : AddressKinds.Public;
    }

    public async ValueTask<Stream> ConnectAsync(DnsEndPoint target, CancellationToken cancellationToken)
    {
        // Looking a name up is itself a message to the outside.
        if (options.Allow == AddressKinds.None)
            throw Forbidden(target.Host);
        var addresses = IPAddress.TryParse(target.Host, out var literal)
            ? [literal]
            : await Resolve(target.Host, cancellationToken).ConfigureAwait(false);
        var allowed = addresses
            .Select(address => new IPEndPoint(address, target.Port))
            .Where(endpoint => options.Allow.HasFlag(KindOf(endpoint.Address)) && options.Filter?.Invoke(target.Host, endpoint) != false)
            .Where(endpoint => Package is null || options.AddressFilter?.Invoke(Package, target.Host, endpoint) != false)
            .ToList();
        if (Reach is not null && allowed.Count > 0 && (allowed = WithinReach(target, allowed)).Count == 0)
            throw new IOException($"{Package} is isolated, and {target.Host} is this machine or on a private network. {Reach.Advice}");
        return allowed.Count > 0
            ? await DialRace.RunAsync(allowed, Dial, Time, cancellationToken).ConfigureAwait(false)
            : throw Forbidden(target.Host);
    }

    private static IPAddress Plain(IPAddress address)
    {
        var bytes = address.GetAddressBytes();
        return new(bytes.Length == 16 && (address.IsIPv4MappedToIPv6 || Nat64.Contains(new IPAddress(bytes))) ? bytes[12..] : bytes);
    }

    private static IOException Forbidden(string host) =>
        new($"The node's address policy does not let processes reach {host}. See NodeOptions.HttpClient.");

    private static IEnumerable<(IPNetwork, AddressKinds)> Of(AddressKinds kind, params string[] ranges) =>
        ranges.Select(range => (IPNetwork.Parse(range), kind));

    private static async ValueTask<Stream> DialAsync(IPEndPoint endpoint, CancellationToken cancellationToken)
    {
        var socket = new Socket(endpoint.AddressFamily, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(endpoint, cancellationToken).ConfigureAwait(false);
            return new NetworkStream(socket, ownsSocket: true);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    // The node's own web server, and its program's, may listen on every address of the machine.
    private List<IPEndPoint> WithinReach(DnsEndPoint target, List<IPEndPoint> endpoints)
    {
        var own = OwnAddresses().Select(Plain).ToHashSet();
        return endpoints.FindAll(endpoint => Reach!.Includes(
            target.Host, target.Port, own.Contains(Plain(endpoint.Address)) ? AddressKinds.Loopback : KindOf(endpoint.Address)));
    }
}
