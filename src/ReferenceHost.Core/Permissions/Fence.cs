namespace ProcessLib.ReferenceHost;

/// <summary>
/// What the embedder keeps from one package's processes, whatever capabilities they come by. It only ever takes away. Any thread
/// may ask it, also under the kernel's locks.
/// </summary>
internal abstract class Fence
{
    /// <summary>The process as it may start.</summary>
    public abstract ProcessDefinition Narrow(ProcessDefinition definition);

    /// <summary>Whether a request to a local process may not be sent, even to a public one.</summary>
    public abstract bool Stops(Envelope request);

    public abstract bool MayHold(Capability capability);

    /// <summary>The cause of a refusal of a message from or to the package, if it is the embedder's doing and not the manifest's.</summary>
    public abstract string? Explain(Refusal refusal, Envelope message);
}
