using ProcessLib.ReferenceHost;

namespace ProcessLib.Testing;

/// <summary>
/// Hyperdrive's one router waits at a mailbox that holds 100 messages (MSG-20). That passes if the process soon receives. It is a stall if
/// the process stays away, and lasts for ever if the process asks about capabilities, which the router also serves.
/// </summary>
internal sealed class MailboxHost(IProcessHost inner, Imitation imitation) : ProcessHostWrapper(inner)
{
    private const int Capacity = 100;

    private static readonly TimeSpan Stall = TimeSpan.FromSeconds(1);

    private readonly Mailbox _mailbox = ProcessInstance.OnThisThread!.Mailbox;
    private long _lastRead = inner.Time.GetTimestamp();

    // A blocking call empties the mailbox there, into a queue that has no bound. Here the two are one.
    private int _setAside;

    public override Message Receive()
    {
        Check(usesRouter: false);
        try
        {
            var message = base.Receive();
            _setAside = Math.Max(0, _setAside - 1);
            return message;
        }
        finally
        {
            _lastRead = Time.GetTimestamp();
        }
    }

    public override Message SendAndAwaitResponse(Request request)
    {
        Check(usesRouter: request.Capabilities.Count > 0);
        return AfterCall(base.SendAndAwaitResponse(request));
    }

    public override void SendRequest(Request request)
    {
        Check(usesRouter: request.Capabilities.Count > 0);
        base.SendRequest(request);
    }

    public override void SendResponse(Response response)
    {
        Check(usesRouter: response.Capabilities.Count > 0);
        base.SendResponse(response);
    }

    public override byte[]? GetState()
    {
        Check(usesRouter: false);
        return AfterCall(base.GetState());
    }

    public override void SetState(ReadOnlyMemory<byte> bytes)
    {
        Check(usesRouter: false);
        base.SetState(bytes);
        AfterCall(true);
    }

    public override void ClearState()
    {
        Check(usesRouter: false);
        base.ClearState();
        AfterCall(true);
    }

    public override ProcessId? Spawn(SpawnOptions options, out SpawnError error)
    {
        Check(usesRouter: false);
        return AfterCall(base.Spawn(options, out error));
    }

    public override void SaveCapabilities(IReadOnlyList<Capability> capabilities)
    {
        Check(usesRouter: true);
        base.SaveCapabilities(capabilities);
    }

    public override void DropCapabilities(IReadOnlyList<Capability> capabilities)
    {
        Check(usesRouter: true);
        base.DropCapabilities(capabilities);
    }

    public override IReadOnlyList<Capability> OurCapabilities()
    {
        Check(usesRouter: true);
        return base.OurCapabilities();
    }

    private T AfterCall<T>(T result)
    {
        (_setAside, _lastRead) = (_mailbox.Count, Time.GetTimestamp());
        return result;
    }

    private void Check(bool usesRouter)
    {
        var waiting = _mailbox.Count - _setAside;
        if (waiting <= Capacity || (!usesRouter && Time.GetElapsedTime(_lastRead) < Stall))
            return;
        var problem = $"Hyperdrive would stall: {waiting} messages wait for {Our().Process}, whose mailbox there holds {Capacity}, " +
            (usesRouter ? "and it uses capabilities, which needs the waiting router. " : "and it has not received for a second or more. ") +
            "Have its senders wait for answers, or do long work in a child process.";
        imitation.Fail(problem);
        throw new ProcessFailedException(problem);
    }
}
