using ProcessLib.Hosting;

namespace ProcessLib.ReferenceHost;

/// <summary>The code of a process. This is all that the kernel knows of Wasm, and an embedder can add kinds of its own.</summary>
public abstract class ProcessProgram
{
    /// <summary>The stack of the process's thread, in bytes. Zero, the default, takes the runtime's.</summary>
    public virtual int StackSize => 0;

    /// <summary>Whether every buffer that the program sends is a fresh copy, so that the kernel need not make one.</summary>
    internal virtual bool SendsCopies => false;

    /// <summary>
    /// Runs one instance, on a thread of its own, until it ends. It is called again for each restart, and for each process
    /// that shares the program. An exception is the process's failure.
    /// </summary>
    public abstract void Run(IProcessHost host);
}

/// <summary>The node as one running process sees it. Once the process is killed, its functions throw.</summary>
public interface IProcessHost : IStandard
{
    /// <summary>Cancelled when the process is killed or the node stops. The program must then return or throw soon.</summary>
    CancellationToken Stopping { get; }

    /// <summary>The node's clock.</summary>
    TimeProvider Time { get; }
}
