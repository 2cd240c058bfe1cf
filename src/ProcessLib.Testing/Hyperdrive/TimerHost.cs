using ProcessLib.ReferenceHost;

namespace ProcessLib.Testing;

/// <summary>
/// Hyperdrive's timer, which knows nothing of <see cref="TimerRequest.CarrierMark"/>. A fake clock would then hold every deferred answer
/// back for ever, so on one the marks still work, and only the echo that tells the SDK so is hidden.
/// </summary>
internal sealed class TimerHost(IProcessHost inner, bool hasFakeClock) : ProcessHostWrapper(inner)
{
    public override void SendRequest(Request request) => base.SendRequest(Plain(request));

    public override Message Receive() => Plain(base.Receive());

    public override Message SendAndAwaitResponse(Request request)
    {
        if (hasFakeClock
            && IsMarked(request)
            && Json.TryDeserialize<TimerAction>(request.Body.Span, out var action)
            && action is TimerAction.SetTimer { Milliseconds: > 0 } pause)
        {
            // The SDK's pause between its looks at many deferred requests would stop the process, so it also ends in real time.
            using var over = new CancellationTokenSource();
            var delay = WireTime.FromMilliseconds(pause.Milliseconds);
            Imitation.Wait(Task.WhenAny(Task.Delay(delay, Time, over.Token), Task.Delay(delay, over.Token)), this);
            over.Cancel();
            request = request with { Body = Json.Serialize<TimerAction>(new TimerAction.SetTimer(0)) };
        }

        return Plain(base.SendAndAwaitResponse(Plain(request)));
    }

    private static bool IsMarked(Request request) => request.Target.Process == SystemProcesses.Timer
        && request.Metadata?.StartsWith(TimerRequest.CarrierMark, StringComparison.Ordinal) == true;

    private static Message Plain(Message message) =>
        message is IncomingResponse { Metadata: not null } response && response.Source.Process == SystemProcesses.Timer
            ? new IncomingResponse(response.Source, response.Body) { Context = response.Context }
            : message;

    private Request Plain(Request request) => !hasFakeClock && IsMarked(request) ? request with { Metadata = null } : request;
}
