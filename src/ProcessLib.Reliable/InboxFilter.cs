namespace ProcessLib.Reliable;

/// <summary>Lets each message of an outbox through to its handler once, and answers a repeat as it answered the first.</summary>
internal sealed class InboxFilter(ProcessApp app, Func<Inbox> inbox)
{
    // Any peer can have a receipt kept, so each is small.
    private const int LongestName = 512;
    private const int LongestResponse = 4096;

    private const string Interrupted = "Its handler was cut short after it had saved a change, so it is not run again.";
    private const string Overtaken = "A later message of this outbox came first. This one may have been handled before.";

    private readonly HashSet<(Address Source, string Stream)> _running = [];

    public HandlerDelegate Wrap(AppHandler handler, HandlerDelegate next) => context =>
        Stamp.Find(context.Request.Metadata) is { } stamp && context is { IsEvent: false, Transport: null, Request.ExpectsResponse: true }
            ? HandleAsync(context, next, new Receipt(context.Source, stamp.Stream, stamp.Number))
            : next(context);

    private static Response Error(SendErrorReason reason, string? refusal = null) =>
        new("") { Metadata = ErrorResponse.Write(reason, refusal) };

    private static Response Repeat(Receipt receipt) =>
        receipt.Refusal is { } refusal ? Error(SendErrorReason.Refused, refusal) : new(receipt.Response?.ToBytes() ?? []);

    private async ValueTask<Response?> HandleAsync(HandlerContext context, HandlerDelegate next, Receipt receipt)
    {
        var sender = (receipt.Source, receipt.Stream);
        if (receipt.Source.ToString().Length + receipt.Stream.Length > LongestName)
            return Error(SendErrorReason.Refused, $"The sender's address and stream are over {LongestName} characters.");
        if (_running.Contains(sender))
            return Error(SendErrorReason.Busy);
        if (inbox().Find(receipt.Source, receipt.Stream) is { } last && receipt.Number <= last.Number)
            return receipt.Number == last.Number ? Repeat(last) : Error(SendErrorReason.Refused, Overtaken);

        // A handler that awaits is saved in parts. Up to its first change it can run again, and from then on it must not.
        context.OnFirstChange = () => inbox().Record(receipt with { Refusal = Interrupted });
        _running.Add(sender);
        try
        {
            var response = await next(context) ?? new Response("");
            Record(response.Body.Length > LongestResponse ? receipt : receipt with { Response = StoredBody.Of(response.Body.Span) });
            return response;
        }
        catch (RequestRefusedException e)
        {
            // Throwing it on would undo the receipt too, and a late copy of the message might then be accepted.
            app.Undo();
            return Repeat(Record(receipt with { Refusal = ErrorResponse.Cut(e.Message) }));
        }
        finally
        {
            _running.Remove(sender);
            context.OnFirstChange = null;
        }
    }

    private Receipt Record(Receipt receipt)
    {
        inbox().Record(receipt);

        // This has the state saved even after a handler that is ReadOnly().
        app.AfterSave(static () => { });
        return receipt;
    }
}
