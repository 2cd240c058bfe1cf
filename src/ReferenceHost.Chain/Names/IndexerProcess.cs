using ProcessLib.Eth;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// <c>hns-indexer:hns-indexer:sys</c>. Where Hyperdrive's reads every name from the chain's history, this reads a name when it is asked
/// for, and watches for changes to those that it has read.
/// </summary>
internal sealed class IndexerProcess
{
    private readonly ProcessApp _app;
    private readonly Node _node;
    private readonly EthProvider _chain;
    private readonly NameFinder _names;
    private readonly NodeCache _nodes;
    private string? _ownProblem;

    private IndexerProcess(ProcessApp app, Node node, ChainOptions options)
    {
        (_app, _node, _chain) = (app, node, app.Process.Eth.Chain(options.ChainId));
        _names = new NameFinder(app, _chain, options.FirstBlock);
        _nodes = new NodeCache(app, _chain, _names);
    }

    public static ProcessId Id { get; } = new("hns-indexer", "hns-indexer", "sys");

    public static ProcessDefinition Define(Node node, ChainOptions options) => SystemProcess.Define(
        node,
        Id,
        [SystemProcesses.Eth, SystemProcesses.Sqlite, SystemProcesses.HttpServer],
        app => new IndexerProcess(app, node, options).SetUp());

    private void SetUp()
    {
        _app.Handle<IndexerRequest.NamehashToName, IndexerResponse>(
            async asked => new IndexerResponse.Name(await FindNameAsync(asked.Hash)));

        // The host asks for whatever name a caller on the network claims.
        _app.Handle<IndexerRequest.NodeInfo, IndexerResponse>(async (asked, context) =>
            new IndexerResponse.NodeInfo(await _nodes.FindAsync(asked.Name, isForStranger: context.Source == _node.HostAddress)));
        _app.Handle<IndexerRequest.GetState, IndexerResponse>(_ => new IndexerResponse.GetState(
            _chain.ChainId,
            Hypermap.DefaultAddress.ToArray(),
            [.. _names.Known.Select(pair => (pair.Key.ToString(), pair.Value))],
            [.. _nodes.Known.Select(node => (node.Name, node))],
            _nodes.LastBlock));
        _app.Handle<IndexerRequest.Reset, IndexerResponse>((_, context) => new IndexerResponse.Reset(Reset(context)));
        _app.RunInBackground(FollowAsync);
    }

    private async Task<string?> FindNameAsync(string hash)
    {
        try
        {
            return EthHash.TryParse(hash, out var parsed) ? await _names.FindAsync(parsed) : null;
        }
        catch (EthException e)
        {
            _app.Process.Print($"could not find the name of {hash}: {e.Message}", verbosity: 1);
            return null;
        }
    }

    private ResetOutcome Reset(HandlerContext context)
    {
        var root = new Capability(_app.Process.Address, """{"root":true}""");
        if (context.Source.Package != Id.Package || !context.Capabilities.Contains(root))
            return new ResetOutcome.Err("NoRootCap");
        _nodes.Clear();
        return new ResetOutcome.Success();
    }

    /// <summary>A log only says what to read again. So one that a reorganisation takes back needs no care of its own.</summary>
    private async Task FollowAsync(CancellationToken stopping)
    {
        var start = await WaitForChainAsync(stopping);
        _nodes.DoubtAll();
        var (own, keyLabel) = (Hypermap.Namehash(_node.Name), NodeNotes.Labels[0]);
        _ = _app.Share(CheckOwnEntryAsync);
        var filter = new Hypermap(_chain).Filter(HypermapKind.Note, NodeNotes.Labels) with { FromBlock = start + 1 };
        await foreach (var log in _chain.FollowLogsAsync(filter).WithCancellation(stopping))
        {
            if (Hypermap.Decode(log) is not { } change)
                continue;
            _nodes.Doubt(change.Parent, log.Removed ? 0 : log.BlockNumber ?? 0, losesKey: change.Label == keyLabel);
            if (change.Parent == own)
                _ = _app.Share(CheckOwnEntryAsync);
        }
    }

    private async Task<ulong> WaitForChainAsync(CancellationToken stopping)
    {
        while (true)
        {
            try
            {
                return await _chain.GetBlockNumberAsync(stopping);
            }
            catch (EthException e)
            {
                _nodes.ReportOutage(e);
                await _app.Process.SleepAsync(TimeSpan.FromSeconds(5), stopping);
            }
        }
    }

    private async Task CheckOwnEntryAsync()
    {
        var (listed, own) = ((await _nodes.FindAsync(_node.Name, isForStranger: false))?.ToIdentity(), _node.Identity);
        var problem = _nodes.IsInOutage ? _ownProblem
            : listed is null ? "has no key on chain"
            : listed.NetworkingKey != own.NetworkingKey ? "has another key on chain"
            : !IsReachedBy(own.Routing, listed.Routing) ? $"is listed as {listed.Routing}, but runs as {own.Routing}"
            : null;
        if (problem is not null && problem != _ownProblem)
            _app.Process.Print($"{own.Name} {problem}, so other nodes cannot reach it. Set that right with pkit register.");
        _ownProblem = problem;

        static bool IsReachedBy(NodeRouting own, NodeRouting listed) =>
            own.Routers.Intersect(listed.Routers).Any() || own == listed with { Routers = [] };
    }
}
