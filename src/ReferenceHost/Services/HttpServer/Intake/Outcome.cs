using Microsoft.AspNetCore.Http;

namespace ProcessLib.ReferenceHost;

/// <summary>A process's response, or else the status and the reason that its client is given.</summary>
internal readonly record struct Outcome(IncomingResponse? Response, int Status = 0, string Reason = "")
{
    /// <summary>The process was not given the request, whose route is no longer current.</summary>
    public static Outcome LookAgain => default;

    public bool IsLookAgain => Response is null && Status == 0;

    public static Outcome Gone(Address process) => Failed(process, SendErrorReason.Ended);

    /// <summary>
    /// Never 408, which says that the request did not arrive: browsers send it again, and the process would act on it twice.
    /// And never the error's own text, which may have a crash report or a budget in it.
    /// </summary>
    public static Outcome Failed(Address process, SendErrorReason reason)
    {
        var (status, text) = reason switch
        {
            SendErrorReason.NoSuchProcess or SendErrorReason.Ended =>
                (StatusCodes.Status502BadGateway, "is not running, or ended before it answered"),
            SendErrorReason.NotPermitted => (StatusCodes.Status502BadGateway, "is not permitted to answer web requests"),
            SendErrorReason.TooLarge => (StatusCodes.Status502BadGateway, "gave an answer that is too large"),
            SendErrorReason.OverBudget => (StatusCodes.Status503ServiceUnavailable, "has used more than it may"),
            SendErrorReason.Busy => (StatusCodes.Status503ServiceUnavailable, "is busy, and was not given this request"),
            SendErrorReason.Failed or SendErrorReason.Refused => (StatusCodes.Status502BadGateway, "failed on this request"),
            SendErrorReason.NotHandled => (StatusCodes.Status502BadGateway, "does not handle web requests"),
            _ => (StatusCodes.Status504GatewayTimeout, "did not answer in time"),
        };
        return new(null, status, $"{process.Process} {text}.");
    }
}
