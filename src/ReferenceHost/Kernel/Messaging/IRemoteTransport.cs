namespace ProcessLib.ReferenceHost;

/// <summary>Carries envelopes to other nodes. It hands those that arrive to <see cref="Router.ReceiveAsync"/>.</summary>
internal interface IRemoteTransport
{
    /// <summary>
    /// Queues an envelope and gives null, or, when that peer's queue is full, gives a task that ends when trying again is
    /// worthwhile. It signs the capabilities that this node issued, and reports a failure with <see cref="Router.Fail"/>.
    /// </summary>
    Task? Accept(Envelope envelope);
}
