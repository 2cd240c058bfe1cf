using System.Collections.Concurrent;
using ProcessLib.Eth;

namespace ProcessLib.ReferenceHost;

/// <summary><c>eth:distro:sys</c>: passes JSON-RPC calls and subscriptions on to providers. It holds no keys.</summary>
internal sealed partial class EthService(EthOptions options) : NodeService(SystemProcesses.Eth)
{
    private const int QuickBytes = 64 << 10;

    private static readonly TimeSpan UnstatedTimeout = TimeSpan.FromSeconds(60);
    private static readonly TimeSpan LongestTimeout = TimeSpan.FromHours(1);

    // An answer that leaves when the caller's time is up comes too late to tell it why.
    private static readonly TimeSpan Margin = TimeSpan.FromMilliseconds(200);

    // With those that the cache keeps, these are the 19 of ETH-4.
    private readonly HashSet<string> _uncachedMethods =
        [
            "eth_getTransactionByHash",
            "eth_getTransactionCount",
            "eth_getTransactionReceipt",
            "eth_sendRawTransaction",
            "eth_subscribe",
            "eth_unsubscribe",
            .. options.ExtraMethods,
        ];

    // By process id, or by the name of another node.
    private readonly ConcurrentDictionary<object, EthCaller> _callers = [];
    private readonly ConcurrentDictionary<ServiceRequest, bool> _outstanding = [];
    private readonly RelayLinks _links = new();
    private EthSettings? _settings;
    private ResultCache _cache = null!;
    private Failover _failover = null!;
    private int _sweepAt = 64;

    public override bool FinishesEveryRequest => true;

    public override bool ReachesOutside => true;

    public override bool AcceptsRemoteRequests => true;

    public override bool RunsOnSender => true;

    private EthSettings Settings => _settings!;

    protected internal override Task StartAsync(CancellationToken cancellationToken)
    {
        (_settings, _cache, _failover) = (
            new EthSettings(Context, _links, options.Providers),
            new ResultCache(Context.Time),
            new Failover(Context));
        return Task.CompletedTask;
    }

    protected internal override async ValueTask HandleAsync(ServiceRequest request, CancellationToken cancellationToken)
    {
        if (request.Body.Length > QuickBytes)
            await Task.Yield();
        if (Json.TryDeserialize<EthAction>(request.Body.Span, out var action))
        {
            await ActAsync(request, action, cancellationToken).ConfigureAwait(false);
        }
        else if (Json.TryDeserialize<EthConfigAction>(request.Body.Span, out var configuration))
        {
            // It writes to the disk.
            await Task.Yield();
            Configure(request, configuration);
        }
        else if (IsRemote(request) && Json.TryDeserialize<Result<EthSub, EthSubError>>(request.Body.Span, out var update))
        {
            await PassOnAsync(request, update).ConfigureAwait(false);
        }
        else if (Json.TryDeserialize<ulong>(request.Body.Span, out var id))
        {
            KeepAlive(request, id);
        }
        else
        {
            Answer(request, Failure(new EthError.MalformedRequest()));
        }
    }

    // Its calls go on: a script may send a transaction and end.
    protected internal override void OnProcessExited(ProcessExit processExit)
    {
        if (_callers.TryRemove(processExit.Process, out var caller))
            DropAll(caller);
    }

    protected internal override Task StopAsync()
    {
        _settings?.Dispose();
        return Task.CompletedTask;
    }

    private static EthResponse.Err Failure(EthError error) => new(error);

    private static TimeSpan TimeFor(ServiceRequest request, TimeSpan unstated, TimeSpan longest) =>
        request.Timeout is { } stated && stated > Margin ? (stated < longest ? stated : longest) - Margin : unstated;

    private bool IsRemote(ServiceRequest request) => request.Source.Node != Context.Address.Node;

    private object KeyOf(ServiceRequest request) => IsRemote(request) ? request.Source.Node : request.Source.Process;

    private void Answer(ServiceRequest request, EthResponse answer)
    {
        var body = Json.Serialize(answer);
        var room = ServiceReplies.Room(request, Context.Limits);
        request.Respond(new Response(body.Length <= room ? body : Json.Serialize(RpcServer.TooLarge((int)room))));
    }

    private async ValueTask ActAsync(ServiceRequest request, EthAction action, CancellationToken cancellationToken)
    {
        var isRemote = IsRemote(request);
        if (isRemote && !Settings.Serves(request.Source.Node))
        {
            Refuse(new EthError.PermissionDenied());
            return;
        }

        var caller = CallerOf(request);
        if (isRemote && action is not EthAction.UnsubscribeLogs && !caller.TryAct())
            Refuse(new EthError.RateLimited());
        else if (action is EthAction.SubscribeLogs subscribe)
            Subscribe(request, caller, subscribe);
        else if (action is not EthAction.Request call)
            Unsubscribe(request, caller, ((EthAction.UnsubscribeLogs)action).SubId);
        else if (!ResultCache.Keeps(call.Method) && !_uncachedMethods.Contains(call.Method))
            Refuse(new EthError.InvalidMethod(call.Method));
        else if (!await caller.Turns.WaitAsync(isRemote ? 0 : Timeout.Infinite, cancellationToken).ConfigureAwait(false))
            Refuse(new EthError.RateLimited());
        else
            Context.RunHere(_ => ServeAsync(request, caller, call));

        void Refuse(EthError error)
        {
            if (action is EthAction.SubscribeLogs)
                AnswerSubscribe(request, Failure(error));
            else
                Answer(request, Failure(error));
        }
    }

    private EthCaller CallerOf(ServiceRequest request)
    {
        var key = KeyOf(request);
        if (_callers.TryGetValue(key, out var caller))
            return caller;

        // Nothing says when another node has gone, and a process may have ended while its request waited.
        if (_callers.Count >= _sweepAt)
        {
            bool MayBeGone(object other) => other is not ProcessId process || !Context.IsRunning(process.At(Context.Address.Node));
            foreach (var idle in _callers.Where(other => MayBeGone(other.Key) && other.Value.IsIdle))
                _callers.TryRemove(idle);
            _sweepAt = 64 + (2 * _callers.Count);
        }

        return _callers.GetOrAdd(key, new EthCaller(Context));
    }

    /// <summary>
    /// Runs beside the sender's next request. It starts on this thread, so that calls reach a provider in order and without a hand-off.
    /// </summary>
    private async Task ServeAsync(ServiceRequest request, EthCaller caller, EthAction.Request call)
    {
        try
        {
            Answer(request, await CallAsync(request, caller, call).ConfigureAwait(false));
        }
        catch (Exception e)
        {
            Context.ReportFault($"{Id} made a call for {request.Source}", e);
        }
        finally
        {
            caller.Turns.Release();
        }
    }

    private async Task<EthResponse> CallAsync(ServiceRequest request, EthCaller caller, EthAction.Request call)
    {
        var (isKept, isWrite) = (ResultCache.Keeps(call.Method), call.Method == Provider.SendMethod);
        if (isWrite)
            caller.NoteWrite();
        if (_cache.Find(call, out var ticket) is { } known && !caller.IsWriter)
            return known;

        _outstanding[request] = true;
        try
        {
            var (answer, from) = await _failover.AskAsync(
                Settings.ProvidersOf(call.ChainId, request.Source.Node),
                TimeFor(request, UnstatedTimeout, LongestTimeout),
                isWrite ? AskKind.Transaction : AskKind.Read,
                (provider, token) => provider.CallAsync(call, request.Envelope, token),
                Context.Stopping).ConfigureAwait(false);

            // A transaction that was sent, a receipt or a nonce tells the caller of a change that cached results may lack.
            if (answer is EthResponse.Response { Value.IsNull: false } && !isKept)
                _cache.Forget(call.ChainId);
            else if (answer is EthResponse.Response result && isKept && from!.Relay is null)
                _cache.Add(call, result, ticket);
            return answer;
        }
        finally
        {
            _outstanding.TryRemove(request, out _);
        }
    }

    private void Configure(ServiceRequest request, EthConfigAction action)
    {
        IReadOnlyList<ProviderConfig> added = action is EthConfigAction.AddProvider add
            ? [add.Provider]
            : (action as EthConfigAction.SetProviders)?.Providers ?? [];
        if (IsRemote(request) || !Context.Holds(request.Source, EthConfigClient.RootCapability(Context.Address.Node)))
        {
            Reply(new EthConfigResponse.PermissionDenied());
        }
        else if (added.Select(config => config.Provider.FindProblem()).FirstOrDefault(problem => problem is not null) is { } problem)
        {
            Context.Print($"refused a provider from {request.Source.Process}. {problem}");
            Answer(request, Failure(new EthError.MalformedRequest()));
        }
        else if (((action as EthConfigAction.AllowNode)?.Node ?? (action as EthConfigAction.DenyNode)?.Node) is { } name
            && !IdSyntax.IsValidNode(name))
        {
            Context.Print($"refused a change from {request.Source.Process}: '{name}' is not a node's name.");
            Answer(request, Failure(new EthError.MalformedRequest()));
        }
        else if (action is EthConfigAction.GetState)
        {
            Reply(new EthConfigResponse.State(ListSubscriptions(), [.. _outstanding.Keys.Select(call => call.Envelope.Id)]));
        }
        else
        {
            var answer = Settings.Apply(action);
            if (action is EthConfigAction.AddProvider or EthConfigAction.RemoveProvider or EthConfigAction.SetProviders)
                _cache.ForgetAll();
            EndUnserved();
            Reply(answer);
        }

        void Reply(EthConfigResponse answer) => request.Respond(new Response(Json.Serialize(answer)));
    }
}
