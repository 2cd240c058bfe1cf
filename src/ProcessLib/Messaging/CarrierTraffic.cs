namespace ProcessLib;

/// <summary>
/// Keeps a process's <see cref="PromptCarrier"/>s from filling its mailbox. Hyperdrive's holds 100 messages, and its one router waits at a
/// full one (MSG-20). A blocking call empties the mailbox into a queue that has no bound (MSG-17). So there only some carriers wait on a
/// timer. The others ask for no time and wait in that queue, through which the process goes round, with a pause after an idle round.
/// </summary>
internal sealed class CarrierTraffic(Exchange exchange)
{
    // With the timers of Alarms, these are fewer than 100.
    private const int MaxTimed = 64;
    private const int MaxUnswept = 16;

    // A pause holds up every message, so it is short unless a round costs much more.
    private const int ShortPause = 16;
    private const int LongestPause = 128;

    // Whether the timer ignores marks, once it has answered one.
    private bool? _isPlain;
    private int _timed;
    private int _queued;
    private int _unswept;
    private int _idleReturns;
    private bool _lastWasIdle;
    private ulong _pause;

    /// <summary>Whether the host has shown that it fires carriers early; see <see cref="TimerRequest.CarrierMark"/>.</summary>
    public bool HostRecalls { get; private set; }

    /// <summary>The carrier of an answered request comes home by itself, but not on a test's clock that stands still.</summary>
    public bool IsCrowded => _timed > (_isPlain == false ? 1024 : MaxTimed / 2);

    private bool IsPlain => _isPlain ??= Learn(Call(0));

    /// <summary>Counts a carrier that sets out, and says whether it waits in the queue rather than on a timer.</summary>
    public bool Depart(bool wasQueued)
    {
        if (_timed < MaxTimed || !IsPlain)
        {
            _timed++;
            return false;
        }

        _queued++;
        if (wasQueued)
            _idleReturns++;
        return true;
    }

    public void Arrive(Message outcome, bool wasQueued)
    {
        (_isPlain, _lastWasIdle) = (Learn(outcome), true);
        if (wasQueued)
            _queued--;
        else
            _timed--;
    }

    /// <summary>Notes that a request was sent which the timer answers at once.</summary>
    public void Expect()
    {
        if (_isPlain != false && ++_unswept >= MaxUnswept && IsPlain)
            Call(0);
    }

    /// <summary>Notes that a carrier has something to do when it is back.</summary>
    public void Hurry() => _lastWasIdle = false;

    /// <summary>Before a receive, blocks for a moment if nothing has happened since each queued carrier was last seen.</summary>
    public void PauseIfIdle()
    {
        if (!_lastWasIdle)
            (_idleReturns, _pause) = (0, 0);
        _lastWasIdle = false;
        if (_queued == 0 || _idleReturns < _queued)
            return;
        _idleReturns = 0;
        _pause = Math.Clamp(_pause * 2, 1, (ulong)Math.Clamp(_queued / 2, ShortPause, LongestPause));
        Call(_pause);
    }

    // A timer that may not answer says nothing of the host, and a blocking call to it would last its whole timeout.
    private bool Learn(Message outcome)
    {
        HostRecalls |= outcome is IncomingResponse { Metadata: not null };
        return outcome is IncomingResponse ? !HostRecalls : _isPlain == true;
    }

    private Message Call(ulong milliseconds)
    {
        _unswept = 0;
        var process = exchange.Process;
        return process.Own().SendAndAwaitResponse(
            TimerRequest.For(process, milliseconds, slackSeconds: 1) with { Metadata = TimerRequest.CarrierMark + "\"" });
    }
}
