using ProcessLib.Hosting;

namespace ProcessLib.ReferenceHost;

/// <summary>The code of a process. This is all that the kernel knows of Wasm, and an embedder can add kinds of its own.</summary>
public abstract class ProcessProgram
{
    /// <summary>The stack of the process's thread, in bytes. Zero, the default, takes the runtime's.</summary>
    public virtual int StackSize => 0;

    /// <summary>
    /// The names and bodies that it expects of the node. A component's follows from the version of <c>standard</c> that it imports.
    /// </summary>
    public virtual Dialect Dialect => Dialect.Hyperware;

    /// <summary>Whether every buffer that the program sends is a fresh copy, so that the kernel need not make one.</summary>
    internal virtual bool SendsCopies => false;

    /// <summary>Whether the program keeps no reference to a blob once a later one has come, so that its array can be used again.</summary>
    internal virtual bool ForgetsBlobs => false;

    /// <summary>
    /// Whether there is no blob flag, and every message replaces the stored blob, even with none, as in Kinode 0.9 (WIT-2).
    /// </summary>
    internal virtual bool HasOneBlob => false;

    /// <summary>About how many memory mappings a run takes: here its thread's two stacks, each with a guard.</summary>
    internal virtual int Mappings => 4;

    /// <summary>What a run takes of its package's memory as it starts.</summary>
    internal virtual long LeastMemoryBytes => 0;

    /// <summary>What its runs take of their package's memory between them.</summary>
    internal virtual long CodeBytes => 0;

    /// <summary>The longest body or blob that it can be given.</summary>
    internal virtual int MaxIncomingBytes => int.MaxValue;

    /// <summary>The file that it was loaded from, if it is a component.</summary>
    internal virtual ReadOnlyMemory<byte> Component => default;

    /// <summary>How it learns of the world past its host, its clock and its random bytes, or null if it cannot.</summary>
    internal virtual string? OtherInput => "it runs in-process, where the node does not see what it reads";

    /// <summary>
    /// A process that is a method of the host, where a debugger works. It is trusted: nothing bounds its memory, and killing it
    /// takes effect only at its next call to the node.
    /// </summary>
    public static ProcessProgram InProcess(Action<ProcessContext> main)
    {
        ArgumentNullException.ThrowIfNull(main);
        return new InProcessProgram(process =>
        {
            main(process);
            return null;
        });
    }

    /// <inheritdoc cref="InProcess(Action{ProcessContext})"/>
    public static ProcessProgram InProcess(Func<ProcessContext, Task> main) =>
        new InProcessProgram(main ?? throw new ArgumentNullException(nameof(main)));

    /// <summary>
    /// Runs the <c>Main</c> of a process project's .dll in the host, trusted as <see cref="InProcess(Action{ProcessContext})"/> is.
    /// </summary>
    /// <exception cref="FileNotFoundException">There is no such file.</exception>
    public static ProcessProgram FromAssembly(string path) => File.Exists(path)
        ? new AssemblyProgram(Path.GetFullPath(path))
        : throw new FileNotFoundException($"There is no assembly at {path}. Build the process's project first.", path);

    /// <summary>
    /// Runs one instance, on a thread of its own, until it ends. It is called again for each restart, and for each process
    /// that shares the program. An exception is the process's failure.
    /// </summary>
    public abstract void Run(IProcessHost host);

    /// <summary>Gives this program with another <see cref="Dialect"/>.</summary>
    public ProcessProgram WithDialect(Dialect dialect) => new DialectProgram(this, Dialects.Checked(dialect));

    /// <summary>Whether a process of this program may have that id (ID-3).</summary>
    internal bool AllowsId(ProcessId id) => Dialect.IsEarly ? EarlyIds.IsPossible(id) : id.IsValid;
}

/// <summary>The node as one running process sees it. Once the process is killed, its functions throw.</summary>
public interface IProcessHost : IStandard
{
    /// <summary>Cancelled when the process is killed or the node stops. The program must then return or throw soon.</summary>
    CancellationToken Stopping { get; }

    /// <summary>The node's clock.</summary>
    TimeProvider Time { get; }
}
