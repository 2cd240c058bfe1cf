namespace ProcessLib.ReferenceHost;

/// <summary><c>timer:distro:sys</c> (TMR-1 to TMR-3).</summary>
internal sealed class TimerService() : NodeService(SystemProcesses.Timer)
{
    private const int LongestMark = 64;

    private readonly Lock _gate = new();
    private readonly SortedSet<Alarm> _alarms = new(Comparer<Alarm>.Create((a, b) => (a.Due, a.Order).CompareTo((b.Due, b.Order))));
    private readonly Dictionary<object, HashSet<Alarm>> _byAccount = [];
    private readonly Dictionary<(ProcessId, string), Alarm> _carriers = [];
    private ITimer? _timer;
    private long _origin;
    private long _order;

    public override bool FinishesEveryRequest => true;

    public override bool IsPublic => true;

    public override bool RunsOnSender => true;

    private long Now => Context.Time.GetElapsedTime(_origin).Ticks;

    protected internal override Task StartAsync(CancellationToken cancellationToken)
    {
        _origin = Context.Time.GetTimestamp();
        _timer = Context.Time.CreateIdleTimer(RingDue);
        return Task.CompletedTask;
    }

    protected internal override ValueTask HandleAsync(ServiceRequest request, CancellationToken cancellationToken)
    {
        if (!Json.TryDeserialize<TimerAction>(request.Body.Span, out var action))
            Context.Print($"ignored a request from {request.Source}: its body is not {{\"SetTimer\":milliseconds}} or \"Debug\".", 1);
        else if (action is TimerAction.SetTimer timer)
            Set(request, WireTime.FromMilliseconds(timer.Milliseconds));
        else
            PrintAlarms();
        return default;
    }

    protected internal override void OnProcessExited(ProcessExit processExit)
    {
        lock (_gate)
        {
            foreach (var alarm in _byAccount.GetValueOrDefault(processExit.Process)?.ToArray() ?? [])
                Remove(alarm);
        }
    }

    protected internal override async Task StopAsync() => await _timer!.DisposeAsync().ConfigureAwait(false);

    private void Set(ServiceRequest request, TimeSpan delay)
    {
        var mark =
            request.Metadata is { Length: <= LongestMark } text && text.StartsWith(TimerRequest.CarrierMark, StringComparison.Ordinal)
                ? text
                : null;
        var now = Now;
        var alarm = new Alarm(now + Math.Min(delay.Ticks, long.MaxValue - now), Interlocked.Increment(ref _order), request, mark);
        Alarm? recalled = null;
        bool accepted;
        lock (_gate)
        {
            if (mark is not null && _carriers.TryGetValue((alarm.Setter, mark), out recalled))
                Remove(recalled);

            // A timer that nobody awaits would ring unheard.
            accepted = delay == TimeSpan.Zero || !request.ExpectsResponse || TryAdd(alarm, delay);
        }

        if (recalled is not null)
            Ring(recalled);
        if (delay == TimeSpan.Zero)
            Ring(alarm);
        if (!accepted)
        {
            const string Cause = $"it has {nameof(NodeLimits.MaxTimers)} running. Let some end first.";
            Context.PrintRefusal(request.Source, $"refused a timer of {request.Source}: {Cause}");
            Context.Envelopes.Fail(request.Envelope, SendErrorReason.OverBudget, Cause);
        }
    }

    private bool TryAdd(Alarm alarm, TimeSpan delay)
    {
        if (!_byAccount.TryGetValue(alarm.Account, out var own))
            _byAccount[alarm.Account] = own = [];
        if (own.Count >= Context.Limits.MaxTimers)
            return false;
        own.Add(alarm);
        _alarms.Add(alarm);
        if (alarm.Mark is not null)
            _carriers[(alarm.Setter, alarm.Mark)] = alarm;
        if (_alarms.Min == alarm)
            _timer!.FireIn(delay);
        return true;
    }

    private void Remove(Alarm alarm)
    {
        _alarms.Remove(alarm);
        if (_byAccount[alarm.Account] is var own && own.Remove(alarm) && own.Count == 0)
            _byAccount.Remove(alarm.Account);
        if (alarm.Mark is not null)
            _carriers.Remove((alarm.Setter, alarm.Mark));
    }

    // Ringing never blocks, and doing it under the lock keeps timers in order when two callbacks overlap.
    private void RingDue()
    {
        lock (_gate)
        {
            while (_alarms.Min is { } next && !Context.Stopping.IsCancellationRequested)
            {
                if (next.Due - Now is > 0 and var left)
                {
                    _timer!.FireIn(TimeSpan.FromTicks(left));
                    return;
                }

                Remove(next);
                Ring(next);
            }
        }
    }

    private void Ring(Alarm alarm) =>
        Context.Envelopes.Respond(alarm.RequestId, alarm.ReplyTo, new Response(ReadOnlyMemory<byte>.Empty) { Metadata = alarm.Mark });

    private void PrintAlarms()
    {
        string[] lines;
        var now = Now;
        lock (_gate)
            lines =
            [
                .. _alarms.Select(alarm => $"\n  {alarm.ReplyTo} in {Math.Max(0, alarm.Due - now) / TimeSpan.TicksPerMillisecond} ms"),
            ];
        Context.Print($"{lines.Length} active timers{string.Concat(lines)}");
    }

    /// <summary>Keeps only what answering needs, and not the request's body or blob.</summary>
    private sealed class Alarm(long due, long order, ServiceRequest request, string? mark)
    {
        public long Due { get; } = due;

        public long Order { get; } = order;

        public ProcessId Setter { get; } = request.Source.Process;

        /// <summary>
        /// What it counts against: its setter, or the package if another requester awaits it, as it then outlasts the setter.
        /// </summary>
        public object Account { get; } = request.Envelope.ReplyTo == request.Source ? request.Source.Process : request.Source.Package;

        public ulong RequestId { get; } = request.Envelope.Id;

        public Address ReplyTo { get; } = request.Envelope.ReplyTo;

        /// <summary>See <see cref="TimerRequest.CarrierMark"/>.</summary>
        public string? Mark { get; } = mark;
    }
}
