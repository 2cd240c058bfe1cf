using System.Globalization;

namespace ProcessLib;

/// <summary>
/// Keeps a deferred request answerable. A timer request sent while it is the prompt brings that prompt back when it fires;
/// the carrier then sends the response, if there is one yet, or sets out again.
/// </summary>
internal sealed class PromptCarrier
{
    private const ulong FirstTrip = 4;

    // Where a carrier cannot be recalled, a trip's length is how late a response can be.
    private const ulong LongestTrip = 128;
    private const ulong LongestRecallableTrip = 8192;

    private readonly Exchange _exchange;
    private readonly CarrierTraffic _traffic;
    private readonly IncomingRequest _request;
    private readonly string _mark;
    private ulong _trip = FirstTrip;
    private object? _answer;
    private IncomingRequest? _awaitedRival;
    private bool _isQueued;
    private bool _ended;

    public PromptCarrier(Exchange exchange, IncomingRequest request)
    {
        (_exchange, _request, _traffic) = (exchange, request, exchange.Carriers ??= new CarrierTraffic(exchange));
        _mark = TimerRequest.CarrierMark + exchange.NextTicket().ToString("x", CultureInfo.InvariantCulture) + "\"";
        SetOut();
    }

    /// <summary>Holds the answer until the prompt is back, and asks for that to be now.</summary>
    public void Deliver(object answer)
    {
        var platform = _exchange.Process.Own();
        if (_ended)
            return;

        // By the time it leaves, the caller's buffers and the last blob may have changed.
        if (answer is Response response)
        {
            var blob = response.Inherit ? platform.LastBlob() : response.Blob;
            answer = new Response(response.Body.ToArray())
            {
                Blob = blob is null ? null : new Blob(blob.Bytes.ToArray(), blob.Mime),
                Metadata = response.Metadata,
                Capabilities = [.. response.Capabilities],
            };
        }

        _answer = answer;
        _exchange.HeldResponses++;
        Recall();
    }

    /// <summary>Notes that the request has had its response.</summary>
    public void Dismiss()
    {
        if (_answer is null && _traffic.IsCrowded)
            Recall();
    }

    private void Recall()
    {
        _traffic.Hurry();
        if (_ended || _isQueued)
            return;
        _exchange.Process.Own().SendRequest(Timer(0) with { TimeoutSeconds = null });
        _traffic.Expect();
    }

    private void SetOut()
    {
        _isQueued = _traffic.Depart(_isQueued);
        _exchange.SendInternal(Timer(_isQueued ? 0 : _trip), Return);
        if (_isQueued)
            _traffic.Expect();
    }

    private Request Timer(ulong milliseconds) =>
        TimerRequest.For(_exchange.Process, milliseconds, slackSeconds: 1) with
        {
            Metadata = _mark,
        };

    // A send error restores the prompt as well as a response does.
    private void Return(Message outcome)
    {
        _traffic.Arrive(outcome, _isQueued);
        if (_request.IsAbandoned || !_request.IsOpen || (_answer is not null && _request.TrySendNow(_answer)))
        {
            _ended = true;
            if (_answer is not null)
                _exchange.HeldResponses--;
            return;
        }

        if (_answer is not null && _request.PossiblePrompts?.Answerable is { } candidate && candidate != _awaitedRival)
            (_awaitedRival = candidate).Sent += Recall;
        var longest = _traffic.HostRecalls && _answer is null ? LongestRecallableTrip : LongestTrip;
        _trip = Math.Min(_trip * 2, longest);
        SetOut();
    }
}
