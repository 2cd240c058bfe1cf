namespace ProcessLib.Channels;

/// <summary>The broker's members, what they provide, and the needs that wait.</summary>
internal sealed class Registry(ProcessContext process, Func<ProcessId, ProcessId, bool> mayConnect)
{
    private const ulong WelcomeTimeoutSeconds = 600;

    private readonly Dictionary<Address, Member> _members = [];
    private readonly List<(End End, string Service)> _waiting = [];
    private readonly Switchboard _switchboard = new(process);
    private bool _isBeating;

    public void Handle(IncomingRequest request, BrokerRequest body)
    {
        var member = _members.GetValueOrDefault(request.Source);
        if (body is BrokerRequest.Join join)
        {
            if (member?.Session != join.Session)
                Join(request, join);
            return;
        }

        // A member of an earlier broker closes its channels when its next heartbeat is welcomed.
        if (member is null)
            return;
        switch (body)
        {
            case BrokerRequest.Leave:
                Remove(member);
                break;
            case BrokerRequest.Need(var key, var service) when key > 0 && !member.Ends.ContainsKey(key) && ChannelBroker.IsName(service):
                Need(member, key, service);
                break;
            case BrokerRequest.Pair(var first, var second) when first > 0 && second > 0 && first != second:
                _switchboard.Pair(member, first, second);
                break;
            case BrokerRequest.Release(var key, var carrier, var ticket) when member.Ends.TryGetValue(key, out var end):
                _switchboard.Release(end, member.Ends.GetValueOrDefault(carrier), ticket, request.Blob);
                break;
            case BrokerRequest.Claim(var key, var carrier, var ticket) when key > 0 && !member.Ends.ContainsKey(key):
                _switchboard.Claim(member, key, member.Ends.GetValueOrDefault(carrier), ticket);
                break;
            case BrokerRequest.Close(var key) when member.Ends.TryGetValue(key, out var end):
                _switchboard.Close(end, request.Blob);
                break;
        }
    }

    private static string Ambiguity(Member client, string service, List<Member> providers) =>
        $"App '{client.App}' needs '{service}', which more than one app provides: " +
        $"{string.Join(" and ", providers.ConvertAll(provider => $"'{provider.App}' ({provider.Address.Process})"))}. " +
        "Remove one, or rename its service.";

    private void Join(IncomingRequest request, BrokerRequest.Join join)
    {
        if (!ChannelBroker.IsName(join.App)
            || join.Provides.Count > ChannelBroker.MaxServices
            || !new List<string>(join.Provides).TrueForAll(ChannelBroker.IsName))
            return;
        var address = request.Source;
        if (_members.TryGetValue(address, out var earlierRun))
            Remove(earlierRun);
        process.SaveCapabilities(Capability.Messaging(address), new Capability(address, BrokerRequest.Presence));
        var member = _members[address] = new Member(process, address, join);

        // A process that was killed just before its capability was saved will never have it revoked. It shows here instead, as
        // an error that comes at once (MSG-14), while a busy one takes the whole time.
        var sent = process.Exchange.Now;
        process.Exchange.SendInternal(member.Notice(new BrokerNotice.Welcome()) with { TimeoutSeconds = WelcomeTimeoutSeconds }, outcome =>
        {
            if (outcome is SendError && process.Exchange.Now - sent < WelcomeTimeoutSeconds / 2)
                Remove(member);
        });
        Sweep();
        foreach (var service in member.Provides)
            WarnOfRivals(service);
        Match();
        Beat();
    }

    private void Need(Member member, long key, string service)
    {
        if (_switchboard.Open(member, key) is not { } end)
        {
            member.Tell(new BrokerNotice.Refuse(key, $"App '{member.App}' needs '{service}', but has too many channels open. Close some."));
            return;
        }

        _waiting.Add((end, service));
        Sweep();
        Match();
    }

    private void Match() => _waiting.RemoveAll(need =>
    {
        if (need.End.Holder is not { } client)
            return true;
        var providers = ProvidersOf(need.Service, client);
        if (providers.Count == 1)
        {
            client.Uses.Add(need.Service);
            _switchboard.Introduce(need.End, providers[0], need.Service);
        }
        else if (providers.Count > 1)
        {
            client.Tell(new BrokerNotice.Refuse(need.End.Key, Ambiguity(client, need.Service, providers)));
        }

        return providers.Count > 0;
    });

    // Those that were connected before the second provider came keep their channels, but would fail at their next start.
    private void WarnOfRivals(string service)
    {
        foreach (var member in _members.Values)
        {
            if (member.Uses.Contains(service) && ProvidersOf(service, member) is { Count: > 1 } providers)
                process.Print(Ambiguity(member, service, providers));
        }
    }

    private List<Member> ProvidersOf(string service, Member client) => new List<Member>(_members.Values)
        .FindAll(member => member.Provides.Contains(service) && mayConnect(client.Address.Process, member.Address.Process));

    private void Beat()
    {
        if (_isBeating || _members.Count == 0)
            return;
        _isBeating = true;
        Heartbeat.After(process, Heartbeat.Interval, () =>
        {
            _isBeating = false;
            Sweep();
            Match();
            Beat();
        });
    }

    /// <summary>
    /// Removes the members whose capability the node has revoked (CAP-11). Asking them could not tell the dead from the busy.
    /// </summary>
    private void Sweep()
    {
        var gone = new Dictionary<Address, Member>(_members);
        foreach (var capability in process.GetCapabilities())
        {
            if (capability.Params == BrokerRequest.Presence)
                gone.Remove(capability.Issuer);
        }

        foreach (var member in gone.Values)
            Remove(member);
    }

    private void Remove(Member member)
    {
        if (_members.GetValueOrDefault(member.Address) != member)
            return;
        _members.Remove(member.Address);
        foreach (var end in new List<End>(member.Ends.Values))
            _switchboard.Close(end, null);
    }
}
