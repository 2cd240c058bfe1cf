using ProcessLib.ReferenceHost;

namespace ProcessLib.Testing;

/// <summary>
/// On Hyperdrive an Ethereum update names its subscriber as the one who awaits an answer, and so becomes the prompt (MSG-8). Until the
/// prompt moves again, whatever is meant for a requester goes nowhere.
/// </summary>
internal sealed class EthUpdateHost(IProcessHost inner, Imitation imitation) : ProcessHostWrapper(inner)
{
    // Starts the context of a request that was sent under an update, since its outcome makes that the prompt again.
    private static readonly byte[] Tag = Guid.NewGuid().ToByteArray();

    private bool _promptIsUpdate;

    public override Message Receive()
    {
        var message = base.Receive();
        if (message is IncomingRequest request)
        {
            _promptIsUpdate = !request.ExpectsResponse && (_promptIsUpdate || request.Source == SystemProcesses.Eth.At(Our().Node));
            return message;
        }

        var context = (message is IncomingResponse response ? response.Context : ((SendError)message).Request.Context) ?? default;
        _promptIsUpdate = context.Span.StartsWith(Tag);
        if (!_promptIsUpdate)
            return message;
        ReadOnlyMemory<byte>? own = null;
        if (context.Length > Tag.Length)
            own = context[(Tag.Length + 1)..];
        return Exchange.WithContext(message, own);
    }

    public override void SendRequest(Request request)
    {
        if (_promptIsUpdate && request.TimeoutSeconds is not null)
        {
            byte[] context = request.Context is { } own ? [.. Tag, 0, .. own.Span] : Tag;
            request = request with { Context = context };
        }
        else if (_promptIsUpdate && request.Inherit)
        {
            WarnOfLoss();
            request = request with { Inherit = false, Blob = request.Blob ?? LastBlob() };
        }

        base.SendRequest(request);
    }

    public override void SendResponse(Response response)
    {
        if (_promptIsUpdate)
            WarnOfLoss();
        else
            base.SendResponse(response);
    }

    private void WarnOfLoss() => imitation.Warn(
        $"An answer from {Our().Process} is lost, as on Hyperdrive: an Ethereum update has taken its request's place. " +
        "Call Defer() on the request before receiving again, and answer with Respond or Forward.");
}
