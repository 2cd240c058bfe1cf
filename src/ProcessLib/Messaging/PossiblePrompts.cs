namespace ProcessLib;

/// <summary>
/// The requests that may be the kernel's prompt in place of a forwarded one. An inheriting request without a timeout becomes the
/// prompt only if its sender passed on a duty to answer (MSG-8), which a guest cannot see. So its response waits until none of
/// these requesters could take it for their own.
/// </summary>
internal sealed class PossiblePrompts
{
    // Those that will get no response are kept only as the time when the last gives up, so that they hold no memory.
    private double _until = double.MinValue;

    /// <summary>The newest candidate that may yet be answered. It leads on to the older ones.</summary>
    public IncomingRequest? Answerable { get; private set; }

    public static PossiblePrompts? Behind(IncomingRequest? prompt)
    {
        var prompts = new PossiblePrompts { Answerable = prompt };
        return prompt is not null && prompts.Remain(prompt.Exchange!) ? prompts : null;
    }

    public bool Remain(Exchange exchange)
    {
        while (Answerable is { } candidate)
        {
            if (candidate.IsOpen)
            {
                if (candidate.Returns > 0 && !candidate.IsAbandoned)
                    return true;
                _until = Math.Max(_until, candidate.Deadline);
            }

            _until = Math.Max(_until, candidate.PossiblePrompts?._until ?? _until);
            Answerable = candidate.PossiblePrompts?.Answerable;
        }

        return exchange.Now <= _until;
    }
}
