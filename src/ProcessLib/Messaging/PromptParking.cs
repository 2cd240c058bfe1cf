namespace ProcessLib;

/// <summary>
/// Leaves the kernel's prompt on a settled request while the process waits, so that the next forwarded request has no
/// <see cref="PossiblePrompts"/>. The process asks itself twice and answers both: the second outcome restores the first request.
/// </summary>
internal sealed class PromptParking(Exchange exchange)
{
    public const string Mark = "\"park\"";

    private const ulong TimeoutSeconds = 60;

    private bool _underWay;
    private bool _askedTwice;
    private double _restUntil = double.MinValue;

    /// <summary>
    /// Parking costs four messages, so a process that is never forwarded to does it only for requests that it will not answer.
    /// </summary>
    public bool HasSeenForwarding { get; set; }

    public bool IsRetired { get; set; }

    public void ParkIfNeeded()
    {
        if (exchange.Prompt is not { } prompt || !(HasSeenForwarding || prompt.IsAbandoned) || _underWay || IsRetired)
            return;
        if ((!prompt.IsOpen && prompt.PossiblePrompts?.Remain(exchange) != true) || exchange.Now < _restUntil)
            return;
        (_underWay, _askedTwice) = (true, false);
        Ask(isLast: false);
    }

    public bool Take(IncomingRequest request)
    {
        if (request.Metadata != Mark || request.Source != exchange.Process.Address)
            return false;
        request.Respond(ReadOnlyMemory<byte>.Empty);
        if (_underWay && !_askedTwice)
        {
            _askedTwice = true;
            Ask(isLast: true);
        }

        return true;
    }

    private void Ask(bool isLast) => exchange.SendInternal(
        new Request(exchange.Process.Address, ReadOnlyMemory<byte>.Empty) { Metadata = Mark, TimeoutSeconds = TimeoutSeconds },
        outcome =>
        {
            // The mailbox is full, or the process has dropped messaging for itself: asking again at once would spin.
            if (outcome is SendError)
                _restUntil = exchange.Now + 1;
            if (isLast || outcome is SendError)
                _underWay = false;
        });
}
