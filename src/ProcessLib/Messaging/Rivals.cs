namespace ProcessLib;

/// <summary>
/// The requests that may be the kernel's prompt in place of a forwarded one. An inheriting request without a timeout becomes the
/// prompt only if its sender passed on a duty to answer (MSG-8), which a guest cannot see. So its response waits until none of
/// these requesters could take it for their own.
/// </summary>
internal sealed class Rivals
{
    // Rivals that will get no response are kept only as the time when the last gives up, so that they hold no memory.
    private double _until = double.MinValue;

    /// <summary>The newest rival that may yet be answered. It leads on to the older ones.</summary>
    public IncomingRequest? Answerable { get; private set; }

    public static Rivals? Behind(IncomingRequest? prompt)
    {
        var rivals = new Rivals { Answerable = prompt };
        return prompt is not null && rivals.Remain(prompt.Exchange!) ? rivals : null;
    }

    public bool Remain(Exchange exchange)
    {
        while (Answerable is { } rival)
        {
            if (rival.IsOpen)
            {
                if (rival.Returns > 0 && !rival.IsAbandoned)
                    return true;
                _until = Math.Max(_until, rival.Deadline);
            }

            _until = Math.Max(_until, rival.Rivals?._until ?? _until);
            Answerable = rival.Rivals?.Answerable;
        }

        return exchange.Now <= _until;
    }
}
