namespace ProcessLib.ReferenceHost;

/// <summary>Carries envelopes to other nodes. It hands those that arrive to <see cref="EnvelopePort.ReceiveAsync"/>.</summary>
public interface IRemoteTransport
{
    /// <summary>
    /// Queues an envelope and gives null, or, when that peer's queue is full, gives a task that ends when trying again is
    /// worthwhile. It runs on the sender's thread, and reports a failure with <see cref="EnvelopePort.Fail"/>.
    /// </summary>
    Task? Accept(Envelope envelope);
}
