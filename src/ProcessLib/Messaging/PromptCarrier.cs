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
    private readonly IncomingRequest _request;
    private readonly string _mark;
    private ulong _trip = FirstTrip;
    private Response? _response;
    private bool _ended;

    public PromptCarrier(Exchange exchange, IncomingRequest request)
    {
        (_exchange, _request) = (exchange, request);
        _mark = TimerRequest.CarrierMark + exchange.NextTicket().ToString("x", CultureInfo.InvariantCulture) + "\"";
        SetOut();
    }

    /// <summary>Holds the response until the prompt is back, and asks for that to be now.</summary>
    public void Deliver(Response response)
    {
        var platform = _exchange.Process.Own();
        if (_ended)
            return;

        // By the time it leaves, the caller's buffers and the last blob may have changed.
        var blob = response.Inherit ? platform.LastBlob() : response.Blob;
        _response = new Response(response.Body.ToArray())
        {
            Blob = blob is null ? null : new Blob(blob.Bytes.ToArray(), blob.Mime),
            Metadata = response.Metadata,
            Capabilities = [.. response.Capabilities],
        };
        _exchange.HeldResponses++;
        platform.SendRequest(Timer(0) with { TimeoutSeconds = null });
    }

    private void SetOut() => _exchange.SendInternal(Timer(_trip), Return);

    private Request Timer(ulong milliseconds) => TimerRequest.For(_exchange.Process, milliseconds, slackSeconds: 1) with { Metadata = _mark };

    // A send error restores the prompt as well as a response does.
    private void Return(Message outcome)
    {
        if (outcome is IncomingResponse { Metadata: not null })
            _exchange.HostRecallsCarriers = true;
        if (_request.IsAbandoned || !_request.IsOpen || (_response is not null && _request.TrySendNow(_response)))
        {
            _ended = true;
            if (_response is not null)
                _exchange.HeldResponses--;
            return;
        }

        var longest = _exchange.HostRecallsCarriers && _response is null ? LongestRecallableTrip : LongestTrip;
        _trip = Math.Min(_trip * 2, longest);
        SetOut();
    }
}
