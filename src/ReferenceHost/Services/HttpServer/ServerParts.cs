namespace ProcessLib.ReferenceHost;

/// <summary>What all the entrances of a node share.</summary>
internal sealed record ServerParts(
    ServiceContext Node, Bindings Bindings, SocketHub Sockets, Delivery Delivery, AnonymousLimits Anonymous, Notices Notices)
{
    public PagePasses Passes { get; } = new(Node.Time);
}
