using Microsoft.AspNetCore.Http;
using ProcessLib.Http;

namespace ProcessLib.ReferenceHost;

/// <summary>A way in to the routes, with its own rules for who may use them.</summary>
internal interface IEntrance
{
    /// <summary>Finds the route and serves it. It is called again for a visit that has waited for its package to be replaced.</summary>
    Task RouteAsync(Visit visit);
}

/// <summary>A request on its way to a route.</summary>
/// <param name="Http">The request.</param>
/// <param name="Path">Its path as the routes know it: from the process id on, as the client wrote it, with no slash at the end.</param>
/// <param name="Entrance">Where it came in.</param>
internal readonly record struct Visit(HttpContext Http, string Path, IEntrance Entrance)
{
    /// <summary>The body, if it was read for a route that has gone since.</summary>
    public ReadOnlyMemory<byte>? Body { get; init; }

    /// <summary>When it first had to wait for its package.</summary>
    public long? HeldSince { get; init; }
}

/// <summary>An entrance with no connection behind it, which moves its WebSockets' messages itself.</summary>
internal interface ISocketCarrier : IEntrance
{
    /// <summary>In place of <see cref="SocketPump.RunAsync"/>.</summary>
    Task CarryAsync(SocketPump pump, Func<WsMessageType, ReadOnlyMemory<byte>, Task> deliver);
}
