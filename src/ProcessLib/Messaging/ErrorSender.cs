namespace ProcessLib;

/// <summary>
/// Tells a requester that its request failed. A caller that has not asked for an error response would take it for a result, so it is
/// sent one only through a host that turns it into a send error. That host is found as <see cref="HostLogFormat"/> finds its own.
/// </summary>
internal sealed class ErrorSender(ProcessContext process)
{
    public const string Question = "Does this host take error responses?";
    public const string Answer = "ERRORS=1";

    // Each held response keeps a timer outstanding, and any peer can cause an error.
    private const int MostHeld = 64;

    private bool? _hostTakesThem;

    private bool HostTakesThem => _hostTakesThem ??= Ask();

    /// <param name="request">What failed.</param>
    /// <param name="reason">Why, for programs.</param>
    /// <param name="cause">Why, for people. It goes only to a host that keeps it on the node.</param>
    /// <param name="refusal">What any caller may read.</param>
    public void Send(IncomingRequest request, SendErrorReason reason, string cause, string? refusal = null)
    {
        if (request.IsAnswered)
            return;
        var (isMarked, isLocal) = (ErrorResponse.IsMarked(request.Metadata), request.Source.Node == process.Address.Node);
        if (!request.ExpectsResponse || !CanAnswer(request) || !(isMarked || (isLocal && HostTakesThem)))
        {
            request.Abandon();
            return;
        }

        // Whoever waits for a forwarded request may be on another node, and is then sent nothing.
        request.MayStayUnanswered = !isMarked && request.TimeoutSeconds is null;
        request.Respond(
            new Response(isLocal && HostTakesThem ? ErrorResponse.Cut(cause) : "") { Metadata = ErrorResponse.Write(reason, refusal) });
    }

    private bool CanAnswer(IncomingRequest request) => !request.NeedsDeferring
        || (process.Exchange.Prompt == request && (request.PossiblePrompts is null || process.Exchange.HeldResponses < MostHeld));

    private bool Ask()
    {
        process.Print(Question, HostLogFormat.Verbosity);
        return process.Standard.Our().Node == Answer;
    }
}
