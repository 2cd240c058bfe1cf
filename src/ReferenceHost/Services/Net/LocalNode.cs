using System.Buffers;
using System.Net;

namespace ProcessLib.ReferenceHost;

/// <summary>This node as its connections see it.</summary>
internal sealed class LocalNode
{
    private readonly NetOptions _options;
    private readonly Lazy<NetworkingKey> _key;

    public LocalNode(ServiceContext service, NetOptions options)
    {
        (Service, _options) = (service, options);

        // Most embedded nodes never need their key.
        _key = new(() => options.Key is { } seed ? new([.. seed]) : NetworkingKey.Load(service.Home));
        Notary = new CapabilityNotary(Name, _key);
        Directory = new KnownNodes(options.Directory, service);
        Threads = new NetThreads(service);
        Dialler = new Dialler(this);
        Routers = [.. options.Routers.Distinct()];
    }

    public ServiceContext Service { get; }

    public string Name => Service.Address.Node;

    public NodeLimits Limits => Service.Limits;

    public EnvelopePort Envelopes => Service.Envelopes;

    public NetworkingKey Key => _key.Value;

    public CapabilityNotary Notary { get; }

    public KnownNodes Directory { get; }

    public NetThreads Threads { get; }

    public Dialler Dialler { get; }

    /// <summary>Its own. A direct node has none.</summary>
    public string[] Routers { get; }

    public bool IsRouter => _options.IsRouter;

    /// <summary>The kind of address at which others reach a node that listens.</summary>
    public AddressKinds AddressKind => AddressPolicy.KindOf(ParseIp(_options.PublicAddress ?? _options.Address)!);

    /// <summary>For encoded envelopes. The shared pool keeps its arrays by thread, and would lose one with each writer.</summary>
    public ArrayPool<byte> Buffers { get; } = ArrayPool<byte>.Create(16 << 20, maxArraysPerBucket: 2);

    public static IPAddress? ParseIp(string? text) =>
        string.Equals(text, "localhost", StringComparison.OrdinalIgnoreCase) ? IPAddress.Loopback
        : IPAddress.TryParse(text, out var address) ? address
        : null;

    /// <summary>
    /// Where to dial an IP address. One that this node shares from behind address translation is on this machine (CON-2).
    /// </summary>
    public IPAddress? RouteTo(string? ip) =>
        ip is not null && ip == _options.PublicAddress && ip != _options.Address ? IPAddress.Loopback : ParseIp(ip);
}
