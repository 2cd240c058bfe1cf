namespace ProcessLib.ReferenceHost;

/// <summary>Joins a node to the network of names on a chain.</summary>
public static class ChainExtensions
{
    /// <summary>
    /// Gives options with which a node finds other nodes by their names on chain, and has <c>hns-indexer:sys</c>,
    /// <c>hypermap-cacher:sys</c>, <c>sign:sys</c> and, if it is asked for, the app store.
    /// </summary>
    /// <remarks>
    /// Call it last, and once for each node. A <see cref="NetOptions.Directory"/> that the options have is asked before the chain.
    /// </remarks>
    public static NodeOptions WithChain(this NodeOptions options, ChainOptions? chain = null)
    {
        ArgumentNullException.ThrowIfNull(options);
        chain ??= new();
        var directory = new ChainDirectory(options.Net.Directory, chain.ChainId);
        var joined = options with
        {
            Net = options.Net with { Directory = directory },
            Processes = node =>
            {
                directory.Attach(node);
                return
                [
                    .. options.Processes?.Invoke(node) ?? [],
                    IndexerProcess.Define(node, chain),
                    CacherProcess.Define(node),
                    SignProcess.Define(node),
                    .. chain.HasStore ? StorePackage.Define(node, chain, options.Limits) : [],
                ];
            },
            WrapHost = (host, program) =>
            {
                directory.TrustIfIndexer(host.Our().Process);
                return options.WrapHost?.Invoke(host, program) ?? host;
            },
        };
        return chain.HasStore ? StorePackage.Configure(joined, chain) : joined;
    }
}
