using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Http;

namespace ProcessLib.ReferenceHost;

/// <summary>Tells a request's client from the proxies that it came through.</summary>
internal sealed class ClientAddresses(HttpOptions options)
{
    private static readonly IPNetwork Nat64 = IPNetwork.Parse("64:ff9b::/96");

    private readonly IPNetwork[] _proxies = [.. options.TrustedProxies.Select(ParseProxy)];

    /// <summary>What counts as one client. One machine has all of 127/8, and one IPv6 subscriber a whole /64.</summary>
    public static IPAddress KeyOf(IPAddress address) =>
        IPAddress.IsLoopback(address) ? IPAddress.Loopback
        : address.AddressFamily != AddressFamily.InterNetworkV6 ? address
        : address.IsIPv4MappedToIPv6 || Nat64.Contains(address) ? new IPAddress(address.GetAddressBytes()[12..])
        : new IPAddress([.. address.GetAddressBytes()[..8], .. new byte[8]]);

    public bool IsProxy(IPAddress address)
    {
        foreach (var proxy in _proxies)
        {
            if (proxy.Contains(address))
                return true;
        }

        return false;
    }

    /// <summary>Reads from the end, since each proxy appends its peer to whatever the client wrote.</summary>
    public IPAddress Of(HttpContext http)
    {
        var client = http.Peer;
        if (!IsProxy(client))
            return client;
        var hops = http.Request.Headers["X-Forwarded-For"].ToString().Split(',', StringSplitOptions.TrimEntries);
        for (var i = hops.Length - 1; i >= 0 && IsProxy(client) && IPEndPoint.TryParse(hops[i], out var hop); i--)
            client = hop.Address;
        return client;
    }

    private static IPNetwork ParseProxy(string text) =>
        IPNetwork.TryParse(text, out var network) ? network
        : IPAddress.TryParse(text, out var address) && (text.Contains(':') || address.ToString() == text)
            ? new IPNetwork(address, address.GetAddressBytes().Length * 8)
        : throw new NodeStartException(
            $"Http.{nameof(HttpOptions.TrustedProxies)} has '{text}'. Write an IP address, or a range such as 10.0.0.0/8.");
}
