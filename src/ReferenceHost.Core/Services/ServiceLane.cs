namespace ProcessLib.ReferenceHost;

/// <summary>What one sender has waiting at one service, behind the request that is being handled. The endpoint's lock guards it.</summary>
internal sealed class ServiceLane(NodeLimits limits)
{
    private Queue<(Envelope Request, long ArrivedAt)>? _waiting;
    private ByteBudget? _budget;
    private ServiceTurn? _turn;

    // How many requests, from the current one on, are of runs that have ended.
    private int _orphans;

    public Task? Add(Envelope request, long arrivedAt)
    {
        if ((_budget ??= new(limits.MaxMailboxBytes)).Take(request.Size) is { } room)
            return room;
        (_waiting ??= new()).Enqueue((request, arrivedAt));
        TellTurn();
        return null;
    }

    public (Envelope Request, long ArrivedAt)? Take()
    {
        (_turn, _orphans) = (null, Math.Max(0, _orphans - 1));
        if (_waiting is null || !_waiting.TryDequeue(out var next))
            return null;
        _budget!.Return(next.Request.Size);
        return next;
    }

    public void Begin(ServiceTurn turn)
    {
        _turn = turn;
        TellTurn();
    }

    public void OnSenderEnded()
    {
        _orphans = 1 + (_waiting?.Count ?? 0);
        TellTurn();
    }

    private void TellTurn()
    {
        if (_orphans == 0 || _turn is null)
            return;
        _turn.OnSenderEnded();
        if (_waiting?.Count >= _orphans)
            _turn.OnHoldingUp(limits.MaxSendWait);
    }
}
