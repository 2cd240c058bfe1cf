using System.Runtime.CompilerServices;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// Checks and delivers messages (CAP-3). It runs on the sender's thread and has no queue of its own, which keeps each sender's
/// order (MSG-19) and lets a slow process hold up only those who send to it.
/// </summary>
internal sealed class MessageDispatcher(
    string nodeName,
    ProcessTable table,
    PackageHolds holds,
    NodeLimits limits,
    TimeProvider time,
    Printer printer,
    Telemetry telemetry,
    Scheduler scheduler)
{
    private const byte TraceVerbosity = 3;

    private readonly Capability _network = Capability.Network(nodeName);

    // The waits for room that were sat out in vain. Each stands for a mailbox that has made no room since.
    private readonly ConditionalWeakTable<Task, object?> _stuck = [];
    private long _heldResponseBytes;

    /// <summary>The way to other nodes. Without one, they are offline.</summary>
    public IRemoteTransport? Transport { get; set; }

    /// <summary>Replaces the node name <c>our</c> (ID-5).</summary>
    public Address Resolve(Address address) => address.Node == Address.OurNode ? new Address(nodeName, address.Process, default) : address;

    /// <summary>Sends from a process's own thread, which waits here while the target's queue is full.</summary>
    /// <param name="sender">The process.</param>
    /// <param name="envelope">The message.</param>
    /// <param name="lendsThread">Whether a service may do its work on this thread.</param>
    public void Send(ProcessInstance sender, Envelope envelope, bool lendsThread)
    {
        Observe(envelope);
        if (envelope.IsRequest && GoesOutside(sender, envelope) && !sender.Account.TryChargeOutgoing())
            _ = Refuse(sender, envelope, Refusal.OverBudget);
        else if (TrySend(sender, envelope, lendsThread) is { } room)
            WaitForRoom(room, sender, envelope);
    }

    /// <summary>Sends from a service. The task is complete unless the target's queue is full.</summary>
    public Task SendAsync(Endpoint sender, Envelope envelope, CancellationToken cancellationToken)
    {
        Observe(envelope);
        return TrySend(sender, envelope, lendsThread: false) is { } room
            ? ResendAsync(room, sender, envelope, cancellationToken)
            : Task.CompletedTask;
    }

    /// <summary>Sends from a service, and waits for room without limit.</summary>
    public async Task FeedAsync(Endpoint sender, Envelope envelope, CancellationToken cancellationToken)
    {
        Task? Try() => TrySend(sender, envelope, lendsThread: false);
        for (var room = Try(); room is not null;)
        {
            using var turn = scheduler.Awaiting(room, cancellationToken);
            await scheduler.WaitAsync(room, cancellationToken).ConfigureAwait(false);
            room = Try();
        }
    }

    /// <summary>
    /// Delivers an envelope from an authenticated peer, once the transport has removed forged capabilities (CAP-8).
    /// The transport stops reading until the task ends, so a mailbox that is stuck holds it up only once.
    /// </summary>
    public Task ReceiveAsync(Envelope envelope, CancellationToken cancellationToken)
    {
        // No honest sender sets an rsvp on such a request, and the guest could not tell that it had become the prompt.
        if (envelope is { Rsvp: not null, Inherit: false, TimeoutSeconds: null })
            envelope = envelope with { Rsvp = null };
        Observe(envelope);
        if (TryReceive(envelope) is not { } room)
            return Task.CompletedTask;
        return _stuck.TryGetValue(room, out _)
            ? Refuse(null, envelope, Refusal.Full) ?? Task.CompletedTask
            : WaitForRoomAsync(room, () => TryReceive(envelope), null, envelope, cancellationToken);
    }

    /// <summary>Delivers a request with no capability check, as the host does when it speaks for a process.</summary>
    public Task InjectAsync(Envelope request, CancellationToken cancellationToken)
    {
        Task? TryInject() => table.Find(request.Target.Process)?.Endpoint?.Accept(request, lendsThread: false);
        return TryInject() is { } room ? WaitForRoomAsync(room, TryInject, null, request, cancellationToken) : Task.CompletedTask;
    }

    /// <summary>Gives the sender of a request that could not be carried its send error, if it expects a response (MSG-15).</summary>
    public void Fail(Envelope envelope, Failure failure)
    {
        if (envelope.IsRequest)
            table.Find(envelope.Source.Process)?.Endpoint?.Pending.Fail(envelope, failure);
    }

    /// <summary>Checks and delivers a request that a <see cref="PackageHold"/> kept. It is bounded, so waits for no room.</summary>
    /// <param name="sender">Null if it is on another node, or was checked already and has gone.</param>
    /// <param name="request">The request.</param>
    public void DeliverHeld(Endpoint? sender, Envelope request)
    {
        for (ProcessInstance? tried = null; ;)
        {
            var entry = table.Find(request.Target.Process);
            var target = entry?.Endpoint as ProcessInstance;
            Refusal? refusal =
                target is null || target == tried ? Refusal.NoTarget
                : request.Source.Node != nodeName && !entry!.Holds(_network) ? Refusal.TargetNotNetworked
                : !MayMessage(sender, entry!) ? Refusal.NoMessaging
                : IsTooLargeFor(entry!, request) ? Refusal.TooLargeForTarget
                : null;
            if (refusal is not null)
                _ = Refuse(sender, request, refusal.Value);
            if (refusal is not null || (tried = target!).Mailbox.TryAdd(request, out _, overfills: true))
                return;
        }
    }

    /// <summary>Notes who issued its capabilities, so that they cannot be saved once they are revoked.</summary>
    public void NoteIssuers(Envelope envelope)
    {
        if (envelope.Capabilities.Count > 0)
            envelope.Issuers ??= [.. envelope.Capabilities.Select(capability => table.Find(capability.Issuer)?.Revocation)];
    }

    private static bool IsTooLargeFor(ProcessEntry entry, Envelope envelope) =>
        envelope.Body.Length > entry.MaxIncomingBytes || envelope.Blob?.Bytes.Length > entry.MaxIncomingBytes;

    // What will be refused for want of a capability must not use up the node's total.
    private bool GoesOutside(Endpoint sender, Envelope request) => request.Target.Node != nodeName
        ? sender.Entry.Holds(_network)
        : table.Find(request.Target.Process) is { ReachesOutside: true } entry
            && (entry.IsPublic || sender.Entry.MayMessage(entry.Address));

    private Task? Deliver(Endpoint? sender, ProcessEntry entry, Endpoint target, Envelope envelope, bool lendsThread)
    {
        if (IsTooLargeFor(entry, envelope))
            return Refuse(sender, envelope, Refusal.TooLargeForTarget);
        if (envelope is { Failure: { } failure, Metadata: null })
        {
            target.Pending.Decline(envelope.Id, envelope.Source, failure);
            return null;
        }

        NoteIssuers(envelope);
        if (entry.TryHand(envelope))
            return null;
        if (envelope.IsRequest)
            return target.Accept(envelope, lendsThread);
        target.Pending.Answer(envelope);
        return null;
    }

    private Task? TrySend(Endpoint sender, Envelope envelope, bool lendsThread)
    {
        if (envelope.Size > limits.MaxMessageBytes)
            return Refuse(sender, envelope, Refusal.TooLarge);
        if (envelope.Target.Node != nodeName)
            return TrySendRemote(sender, envelope);
        if (sender.Entry.Fence is { } fence && envelope.IsRequest && fence.Stops(envelope))
            return Refuse(sender, envelope, Refusal.NoMessaging);
        var begun = holds.Begun;
        if (holds.Current is { } hold && hold.TryKeep(sender, envelope, out var wait))
            return wait;
        var entry = table.Find(envelope.Target.Process);
        var target = entry?.Endpoint;
        var mayMessage = entry is not null && MayMessage(sender, entry);
        if (envelope.IsRequest && holds.Begun != begun)
            return TrySend(sender, envelope, lendsThread);
        if (target is null)
            return envelope.IsRequest ? Refuse(sender, envelope, Refusal.NoTarget) : null;
        if (!mayMessage)
        {
            // A response that nobody awaits would be dropped anyway (MSG-10), and is no sign of a missing grant.
            return envelope.IsRequest || target.Pending.Contains(envelope.Id) ? Refuse(sender, envelope, Refusal.NoMessaging) : null;
        }

        var room = Deliver(sender, entry!, target, envelope, lendsThread);

        // Only the sender could make room in its own mailbox.
        return room is not null && target == sender && sender is ProcessInstance ? Refuse(sender, envelope, Refusal.Full) : room;
    }

    private Task? TrySendRemote(Endpoint sender, Envelope envelope)
    {
        if (!sender.Entry.Holds(_network))
            return Refuse(sender, envelope, Refusal.SenderNotNetworked);
        if (Transport is { } transport && envelope.Target.IsWellFormed)
            return transport.Accept(envelope);
        Fail(envelope, Failure.Offline);
        return null;
    }

    private Task? TryReceive(Envelope envelope)
    {
        var begun = holds.Begun;
        if (holds.Current is { } hold && hold.TryKeep(null, envelope, out var wait))
            return wait;
        var entry = table.Find(envelope.Target.Process);
        var target = entry?.Endpoint;
        if (holds.Begun != begun)
            return TryReceive(envelope);
        if (target is null)
            return envelope.IsRequest ? Refuse(null, envelope, Refusal.NoTarget) : null;
        return entry!.Holds(_network)
            ? Deliver(null, entry, target, envelope, lendsThread: false)
            : Refuse(null, envelope, Refusal.TargetNotNetworked);
    }

    private async Task ResendAsync(Task room, Endpoint sender, Envelope envelope, CancellationToken cancellationToken)
    {
        // A service does not wait for its responses to leave, so a peer that asks and never reads could pile them up.
        var held = envelope.IsRequest ? 0 : envelope.Size;
        try
        {
            if (Interlocked.Add(ref _heldResponseBytes, held) - held >= limits.MaxPeerQueueBytes && held > 0)
                _ = Refuse(sender, envelope, Refusal.PeerFull);
            else
                await WaitForRoomAsync(room, Retry, sender, envelope, cancellationToken).ConfigureAwait(false);
        }
        finally
        {
            Interlocked.Add(ref _heldResponseBytes, -held);
        }

        Task? Retry() => TrySend(sender, envelope, lendsThread: false);
    }

    /// <summary>The wait is limited, so that two full processes cannot hold each other for ever.</summary>
    private void WaitForRoom(Task room, ProcessInstance sender, Envelope envelope)
    {
        using var limit = new CancellationTokenSource(limits.MaxSendWait, time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(limit.Token, sender.Stopping);
        try
        {
            for (var next = room; next is not null; next = TrySend(sender, envelope, lendsThread: false))
                scheduler.Wait(room = next, either.Token);
        }
        catch (OperationCanceledException) when (!sender.Stopping.IsCancellationRequested)
        {
            GiveUp(room, sender, envelope);
        }
    }

    /// <inheritdoc cref="WaitForRoom"/>
    private async Task WaitForRoomAsync(
        Task? room,
        Func<Task?> retry,
        Endpoint? sender,
        Envelope envelope,
        CancellationToken cancellationToken)
    {
        using var limit = new CancellationTokenSource(limits.MaxSendWait, time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(limit.Token, cancellationToken);
        while (room is not null)
        {
            using var turn = scheduler.Awaiting(room, either.Token);
            try
            {
                await scheduler.WaitAsync(room, either.Token).ConfigureAwait(false);
                room = retry();
            }
            catch (OperationCanceledException) when (!cancellationToken.IsCancellationRequested)
            {
                GiveUp(room!, sender, envelope);
                return;
            }
        }
    }

    private void GiveUp(Task room, Endpoint? sender, Envelope envelope)
    {
        _stuck.TryAdd(room, null);
        _ = Refuse(sender, envelope, envelope.Target.Node == nodeName ? Refusal.Full : Refusal.PeerFull);
    }

    /// <summary>
    /// Reports the refusal and ends a local wait for it (MSG-14). Gives null: there is nothing to wait for.
    /// </summary>
    private Task? Refuse(Endpoint? sender, Envelope envelope, Refusal refusal)
    {
        telemetry.Refused(refusal);
        var isNews = refusal != Refusal.NoTarget && (sender is not null
            ? sender.IsFirst(envelope.Target, refusal)
            : table.Find(envelope.Target.Process)?.Endpoint?.IsFirst(envelope.Target, refusal) == true);
        var cause = sender?.Entry.Fence?.Explain(refusal, envelope) ?? table.Find(envelope.Target)?.Fence?.Explain(refusal, envelope)
            ?? (refusal == Refusal.NoTarget ? WhyAway(envelope.Target) : null)
            ?? refusal.CauseOf(envelope, sender is ServiceEndpoint);
        printer.Print(SystemProcesses.Kernel, (byte)(isNews ? 0 : 1), Refusals.Explain(envelope, cause));
        TellAsker(sender, envelope, new Failure(refusal.Reason(), cause));
        return null;
    }

    private string? WhyAway(Address target) =>
        holds.IsStopped(target.Package) ? $"the package {target.Package} is stopped. Start it again."
        : table.Find(target) is not null ? "the process has ended, and waits to restart. The node has printed why it ended."
        : null;

    private void TellAsker(Endpoint? sender, Envelope refused, Failure failure)
    {
        if (refused is { IsRequest: true, TimeoutSeconds: not null })
        {
            sender?.Pending.Fail(refused, failure);
        }
        else if (refused.IsRequest)
        {
            // A request that inherits only for the blob's sake has an rsvp too, and its sender may still answer.
            failure = new(SendErrorReason.TimedOut, $"Passing it on to {refused.Target} failed: {failure.Cause}");
            if (refused.Rsvp is { } rsvp)
                table.Find(rsvp)?.Endpoint?.Pending.Suspect(refused.Id, failure);
        }
        else if (table.Find(refused.Target) is { Endpoint: { } asker } entry)
        {
            // One that may not message the asker may not end its wait either (CAP-3).
            failure = failure with { Cause = $"its response was refused: {failure.Cause}" };
            if (failure.Reason == SendErrorReason.TooLarge && MayMessage(sender, entry))
                asker.Pending.Answer(refused.Id, failure);
            else
                asker.Pending.Suspect(refused.Id, failure);
        }
    }

    private static bool MayMessage(Endpoint? sender, ProcessEntry target) =>
        sender is null || target.IsPublic || sender.Entry.MayMessage(target.Address);

    private void Observe(Envelope envelope)
    {
        telemetry.Routed(envelope);
        if (printer.Verbosity >= TraceVerbosity)
        {
            var kind = envelope.IsRequest ? "request" : "response";
            printer.Print(
                SystemProcesses.Kernel,
                TraceVerbosity,
                $"{kind} {envelope.Id} from {envelope.Source} to {envelope.Target}, {envelope.Body.Length} bytes");
        }
    }
}
