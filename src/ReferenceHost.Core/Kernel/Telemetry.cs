using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace ProcessLib.ReferenceHost;

/// <summary>One node's counters and traces. With no listener, each call is one test of a field.</summary>
internal sealed class Telemetry : IDisposable
{
    public const string Name = "ProcessLib.ReferenceHost";

    private readonly Meter _meter = new(Name);
    private readonly ActivitySource _source = new(Name);
    private readonly KeyValuePair<string, object?> _node;
    private readonly Counter<long> _messages, _bytes, _refusals, _sendErrors, _exits;

    public Telemetry(string nodeName, ProcessTable table)
    {
        _node = new("processlib.node", nodeName);
        _messages = _meter.CreateCounter<long>("processlib.messages", "{message}", "Messages sent, or received from other nodes.");
        _bytes = _meter.CreateCounter<long>("processlib.message.bytes", "By", "The bodies and blobs of those messages.");
        _refusals = _meter.CreateCounter<long>("processlib.refusals", "{message}", "Messages that the node did not deliver.");
        _sendErrors = _meter.CreateCounter<long>("processlib.send_errors", "{request}", "Requests that ended without a response.");
        _exits = _meter.CreateCounter<long>("processlib.process.exits", "{exit}", "Runs of processes that have ended.");
        IEnumerable<ProcessInstance> Running() => table.All.Select(entry => entry.Endpoint).OfType<ProcessInstance>();
        _meter.CreateObservableUpDownCounter(
            "processlib.processes",
            () => new Measurement<long>(Running().Count(), _node),
            "{process}",
            "Processes alive.");
        _meter.CreateObservableUpDownCounter(
            "processlib.mailbox.messages",
            () => new Measurement<long>(Running().Sum(process => (long)process.Mailbox.Count), _node),
            "{message}",
            "Messages waiting in mailboxes.");
    }

    public void Routed(Envelope message)
    {
        if (_messages.Enabled)
            _messages.Add(1, _node, new("processlib.kind", message.IsRequest ? "request" : "response"));
        if (_bytes.Enabled)
            _bytes.Add(message.Body.Length + (message.Blob?.Bytes.Length ?? 0), _node);
    }

    public void Refused(Refusal refusal) => Count(_refusals, refusal);

    public void Exited(ProcessExit exit) => Count(_exits, exit.Reason);

    /// <summary>
    /// Starts the span of a request, which lasts until its outcome. That of a one-way request has ended already. If nobody wants a
    /// span, the request carries the embedder's own activity, so that what processes log for it still has its trace id.
    /// </summary>
    /// <param name="source">The sender.</param>
    /// <param name="target">The receiver.</param>
    /// <param name="isOneWay">Whether no outcome will come.</param>
    /// <param name="cause">The span of the request that a process is working on. A service's is the current one.</param>
    public Activity? StartRequest(Address source, Address target, bool isOneWay, Activity? cause = null) =>
        (_source.HasListeners() ? Start(source, target, isOneWay, cause) : null)
        ?? ((cause ?? Activity.Current) is { } outer && outer.Source != _source ? outer : null);

    /// <summary>Starts the span of a process's request, unless it is the SDK's own housekeeping.</summary>
    public Activity? StartRequest(Address source, Address target, Request request, Activity? cause) =>
        request.Metadata is { } mark && IsSdks(mark, source, target)
            ? null
            : StartRequest(source, target, isOneWay: request.TimeoutSeconds is null, cause);

    /// <summary>Ends the span of a request that awaited an outcome.</summary>
    public void EndRequest(Envelope request, SendErrorKind? error)
    {
        if (error is { } kind)
            Count(_sendErrors, kind);
        if (request.Trace is not { } span || span.Source != _source)
            return;
        if (error is not null)
            span.SetStatus(ActivityStatusCode.Error, error.ToString());
        var current = Activity.Current;
        span.Stop();
        Activity.Current = current;
    }

    public void Dispose()
    {
        _meter.Dispose();
        _source.Dispose();
    }

    // The target counts too, or a guest could hide any request by its metadata.
    private static bool IsSdks(string mark, Address source, Address target) => mark == PromptParking.Mark
        ? target == source
        : (mark == TimerRequest.SdkMark || mark.StartsWith(TimerRequest.CarrierMark, StringComparison.Ordinal))
            && target.Process == SystemProcesses.Timer
            && target.Node == source.Node;

    private Activity? Start(Address source, Address target, bool isOneWay, Activity? cause)
    {
        var current = Activity.Current;
        var span = _source.StartActivity(
            target.Process.ToString(),
            isOneWay ? ActivityKind.Producer : ActivityKind.Client,
            (cause ?? current)?.Context ?? default,
            [_node, new("processlib.source", source.ToString()), new("processlib.target", target.ToString())]);
        if (isOneWay)
            span?.Stop();

        // The span belongs to the message, and not to the thread that sent it.
        Activity.Current = current;
        return span;
    }

    private void Count<TReason>(Counter<long> counter, TReason reason)
        where TReason : struct, Enum
    {
        if (counter.Enabled)
            counter.Add(1, _node, new("processlib.reason", reason.ToString()));
    }
}
