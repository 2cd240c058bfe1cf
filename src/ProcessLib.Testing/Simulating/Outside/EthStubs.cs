using ProcessLib.Eth;
using ProcessLib.ReferenceHost;

namespace ProcessLib.Testing;

/// <summary>The chain, as a simulation's test plays it for all nodes.</summary>
internal sealed class EthStubs(Turns turns)
{
    public Dictionary<string, Func<string, string>> Methods { get; } = [];

    public List<(ServiceContext Node, Address Owner, EthAction.SubscribeLogs Asked)> Subscriptions { get; } = [];

    public EthResponse Answer(Address caller, EthAction.Request request)
    {
        try
        {
            return Methods.TryGetValue(request.Method, out var stub)
                ? new EthResponse.Response(RawJson.Parse(stub(request.Params.ToString())))
                : throw new InvalidOperationException(
                    $"{caller} asked for {TraceEvent.Show(request.Method)}, which has no stub. Add one with {nameof(Simulation.StubEth)}.");
        }
        catch (Exception e)
        {
            // The test fails too, as a process may well take the error and go on.
            if (e is not TimeoutException)
                turns.Fail(e);
            return new EthResponse.Err(new EthError.RpcTimeout());
        }
    }

    public void Push(SubscriptionKind kind, RawJson update)
    {
        Subscriptions.RemoveAll(each => each.Node.Stopping.IsCancellationRequested);
        foreach (var (node, owner, asked) in Subscriptions.FindAll(each => each.Asked.Kind == kind))
            _ = node.SendAsync(new Request(owner, Json.Serialize(Result.Ok<EthSub, EthSubError>(new(asked.SubId, update)))), node.Stopping);
    }
}

/// <summary>One node's <c>eth:distro:sys</c>, which asks the stubs.</summary>
internal sealed class StubbedEthService(EthStubs stubs) : NodeService(SystemProcesses.Eth)
{
    public override bool FinishesEveryRequest => true;

    public override bool ReachesOutside => true;

    protected internal override ValueTask HandleAsync(ServiceRequest request, CancellationToken cancellationToken)
    {
        Json.TryDeserialize<EthAction>(request.Body.Span, out var action);
        if (((action as EthAction.SubscribeLogs)?.SubId ?? (action as EthAction.UnsubscribeLogs)?.SubId) is { } id)
            stubs.Subscriptions.RemoveAll(each => each.Owner == request.Source && each.Asked.SubId == id);
        if (action is EthAction.SubscribeLogs subscription)
            stubs.Subscriptions.Add((Context, request.Source, subscription));

        request.RespondJson<EthResponse>(action switch
        {
            EthAction.Request call => stubs.Answer(request.Source, call),
            null => new EthResponse.Err(new EthError.MalformedRequest()),
            _ => new EthResponse.Ok(),
        });
        return default;
    }

    protected internal override void OnProcessExited(ProcessExit processExit) =>
        stubs.Subscriptions.RemoveAll(each => each.Node == Context && each.Owner.Process == processExit.Process);
}
