namespace ProcessLib.ReferenceHost;

/// <summary>
/// Stands between a process and its node, and passes everything on. Override what you want to watch or change, and install it with
/// <see cref="CoreOptions.WrapHost"/>. Its methods run on the process's thread, and must let <see cref="OperationCanceledException"/> pass.
/// </summary>
/// <param name="inner">The node, or the next wrapper towards it.</param>
public abstract class ProcessHostWrapper(IProcessHost inner) : IProcessHost
{
    /// <inheritdoc/>
    public virtual CancellationToken Stopping => inner.Stopping;

    /// <inheritdoc/>
    public virtual TimeProvider Time => inner.Time;

    /// <inheritdoc/>
    public virtual void PrintToTerminal(byte verbosity, string message) => inner.PrintToTerminal(verbosity, message);

    /// <inheritdoc/>
    public virtual Address Our() => inner.Our();

    /// <inheritdoc/>
    public virtual OnExit GetOnExit() => inner.GetOnExit();

    /// <inheritdoc/>
    public virtual void SetOnExit(OnExit onExit) => inner.SetOnExit(onExit);

    /// <inheritdoc/>
    public virtual byte[]? GetState() => inner.GetState();

    /// <inheritdoc/>
    public virtual void SetState(ReadOnlyMemory<byte> bytes) => inner.SetState(bytes);

    /// <inheritdoc/>
    public virtual void ClearState() => inner.ClearState();

    /// <inheritdoc/>
    public virtual ProcessId? Spawn(SpawnOptions options, out SpawnError error) => inner.Spawn(options, out error);

    /// <inheritdoc/>
    public virtual void SaveCapabilities(IReadOnlyList<Capability> capabilities) => inner.SaveCapabilities(capabilities);

    /// <inheritdoc/>
    public virtual void DropCapabilities(IReadOnlyList<Capability> capabilities) => inner.DropCapabilities(capabilities);

    /// <inheritdoc/>
    public virtual IReadOnlyList<Capability> OurCapabilities() => inner.OurCapabilities();

    /// <inheritdoc/>
    public virtual Message Receive() => inner.Receive();

    /// <inheritdoc/>
    public virtual bool HasBlob() => inner.HasBlob();

    /// <inheritdoc/>
    public virtual Blob? GetBlob() => inner.GetBlob();

    /// <inheritdoc/>
    public virtual Blob? LastBlob() => inner.LastBlob();

    /// <inheritdoc/>
    public virtual void SendRequest(Request request) => inner.SendRequest(request);

    /// <summary>Sends each by <see cref="SendRequest"/>.</summary>
    public virtual void SendRequests(IReadOnlyList<Request> requests)
    {
        ArgumentNullException.ThrowIfNull(requests);
        foreach (var request in requests)
            SendRequest(request);
    }

    /// <inheritdoc/>
    public virtual void SendResponse(Response response) => inner.SendResponse(response);

    /// <inheritdoc/>
    public virtual Message SendAndAwaitResponse(Request request) => inner.SendAndAwaitResponse(request);
}
