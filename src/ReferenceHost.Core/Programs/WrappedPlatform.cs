using ProcessLib.Hosting;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// Lets in-process code run on any <see cref="IProcessHost"/>. When another thread finishes one of its tasks, its receive must end with no
/// message. A wrapper knows only <c>Receive</c>, so that wake-up passes through it as a cancellation.
/// </summary>
internal sealed class WrappedPlatform(IProcessHost host, ProcessMessaging? messaging) : ProcessHostWrapper(host), IProcessPlatform
{
    private readonly Randomness _randomness = Randomness.For(host);

    public static IProcessPlatform Of(IProcessHost host) =>
        host as IProcessPlatform ?? new WrappedPlatform(host, ProcessInstance.OnThisThread?.Messaging);

    public long RunBackgroundWork() => -1;

    public void Draw(Span<byte> sixteen) => _randomness.Fill(sixteen);

    public void Wake() => messaging?.Wake();

    public Message? ReceiveOrWake()
    {
        messaging?.ThrowsWhenWoken = true;
        try
        {
            return Receive();
        }
        catch (WokenException)
        {
            return null;
        }
        finally
        {
            messaging?.ThrowsWhenWoken = false;
        }
    }

    internal sealed class WokenException() : OperationCanceledException("The process has other work, and will receive again.");
}
