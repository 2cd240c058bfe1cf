using System.Globalization;
using System.Net;
using System.Threading.RateLimiting;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Http;

namespace ProcessLib.ReferenceHost;

/// <summary>What each address may ask of the node without a login, through all of its entrances together.</summary>
internal sealed class AnonymousLimits : IDisposable
{
    private const int UsualRequestsPerMinute = 6000;
    private const int UsualConnections = 256;

    private readonly HttpOptions _options;
    private readonly Notices _notices;
    private readonly int _usualSockets;
    private readonly bool _isAnySet;

    // Made for the first client that is limited, since it has a timer that would keep an idle node awake.
    private readonly Lazy<PartitionedRateLimiter<Key>> _limiter;

    public AnonymousLimits(HttpOptions options, NodeLimits limits, Notices notices)
    {
        (_options, _notices, _usualSockets) = (options, notices, Math.Max(1, limits.MaxWebSockets / 4));
        Clients = new ClientAddresses(options);
        foreach (var kind in Enum.GetValues<Kind>())
        {
            if (Setting(kind) is (var name, <= 0 and var value, _))
                throw new NodeStartException($"Http.{name} is {value}. Make it 1 or more.");
            _isAnySet |= Setting(kind).Value is not null;
        }

        _limiter = new(() => PartitionedRateLimiter.Create<Key, Key>(Partition));
    }

    private enum Kind
    {
        Rate,
        Connections,
        Requests,
        Sockets,
    }

    public ClientAddresses Clients { get; }

    /// <summary>The request's client, or null if no limit applies to its address.</summary>
    public IPAddress? LimitedClient(HttpContext http) => Clients.Of(http) is var client && (_isAnySet || IsPublic(client)) ? client : null;

    /// <summary>Serves a request of an anonymous client, or refuses it with 429.</summary>
    public async Task ServeAsync(HttpContext http, IPAddress client, Func<Task> serve)
    {
        using var underWay = Take(Kind.Requests, client);
        using var socket = SocketHandshake.IsOne(http) ? Take(Kind.Sockets, client) : null;
        Kind? passed = underWay?.IsAcquired == false ? Kind.Requests : socket?.IsAcquired == false ? Kind.Sockets : null;
        using var token = passed is null ? Take(Kind.Rate, client) : null;
        if ((token?.IsAcquired == false ? Kind.Rate : passed) is not { } kind)
        {
            await serve().ConfigureAwait(false);
            return;
        }

        var isRelayed = http.Request.Headers.ContainsKey("X-Forwarded-For") && !Clients.IsProxy(http.Peer);
        Tell(kind, client, isRelayed ? $" If that is a proxy, list it in Http.{nameof(HttpOptions.TrustedProxies)}." : "");
        var seconds = token?.TryGetMetadata(MetadataName.RetryAfter, out var wait) == true ? Math.Ceiling(wait.TotalSeconds) : 1;
        http.Response.Headers.RetryAfter = Math.Max(1, seconds).ToString(CultureInfo.InvariantCulture);
        await http.RefuseAsync(StatusCodes.Status429TooManyRequests, "Too many requests come from your address. Try again later.")
            .ConfigureAwait(false);
    }

    /// <summary>For the node's own port, where a connection that sends nothing would take a place too.</summary>
    public async Task ConnectAsync(ConnectionContext connection, ConnectionDelegate serve)
    {
        var peer = ((IPEndPoint)connection.RemoteEndPoint!).Address;
        using var place = Clients.IsProxy(peer) ? null : Take(Kind.Connections, peer);
        if (place?.IsAcquired == false)
        {
            Tell(Kind.Connections, peer, "");
            return;
        }

        connection.Features.Set(place);
        await serve(connection).ConfigureAwait(false);
    }

    /// <summary>Stops counting the connection of a client that has shown a login.</summary>
    public static void Excuse(HttpContext http) => http.Features.Get<RateLimitLease>()?.Dispose();

    public void Dispose()
    {
        if (_limiter.IsValueCreated)
            _limiter.Value.Dispose();
    }

    private static bool IsPublic(IPAddress address) =>
        !IPAddress.IsLoopback(address) && AddressPolicy.KindOf(address) == AddressKinds.Public;

    private (string Name, int? Value, int Usual) Setting(Kind kind) => kind switch
    {
        Kind.Rate => (nameof(HttpOptions.MaxAnonymousRequestsPerMinute), _options.MaxAnonymousRequestsPerMinute, UsualRequestsPerMinute),
        Kind.Sockets => (nameof(HttpOptions.MaxAnonymousWebSockets), _options.MaxAnonymousWebSockets, _usualSockets),
        _ => (nameof(HttpOptions.MaxAnonymousConnections), _options.MaxAnonymousConnections, UsualConnections),
    };

    private int Most(Kind kind) => Setting(kind).Value ?? Setting(kind).Usual;

    // An address that is not public may be a load test, or a proxy that all clients share. So only a limit that was set applies to it.
    private RateLimitLease? Take(Kind kind, IPAddress client) => Setting(kind).Value is not null || IsPublic(client)
        ? _limiter.Value.AttemptAcquire(new Key(kind, ClientAddresses.KeyOf(client)))
        : null;

    private RateLimitPartition<Key> Partition(Key key) => key.Kind != Kind.Rate
        ? RateLimitPartition.GetConcurrencyLimiter(key, key => new() { PermitLimit = Most(key.Kind) })
        : RateLimitPartition.GetTokenBucketLimiter(key, key =>
        {
            var perPeriod = Math.Max(1, Most(key.Kind) / 600);
            return new()
            {
                TokenLimit = Most(key.Kind),
                TokensPerPeriod = perPeriod,
                ReplenishmentPeriod = TimeSpan.FromMinutes(1) * perPeriod / Most(key.Kind),
                AutoReplenishment = false,
            };
        });

    private void Tell(Kind kind, IPAddress client, string advice)
    {
        var name = Setting(kind).Name;
        _notices.Print(null, name, $"refused {client}, which has not logged in and is past Http.{name} ({Most(kind)}).{advice}");
    }

    private readonly record struct Key(Kind Kind, IPAddress Client);
}
