namespace ProcessLib.ReferenceHost;

/// <summary>Where the kernel gets the program of a process that another one starts. This one has no files, and only asks a loader.</summary>
internal class ProgramSource(Func<string, ReadOnlyMemory<byte>, ProcessProgram?>? loader)
{
    /// <summary>The program at a path, or null if there is none (SPN-2).</summary>
    /// <param name="path">What the parent asked for.</param>
    /// <param name="callAsParent">Makes a request with the parent's capabilities, and gives the response's blob.</param>
    /// <exception cref="InvalidComponentException">What is there cannot run.</exception>
    public virtual ProcessProgram? Find(string path, Func<Request, Blob?> callAsParent) => loader?.Invoke(path, default);

    /// <summary>Makes a program of a file's bytes.</summary>
    /// <exception cref="InvalidComponentException">They cannot run.</exception>
    public virtual ProcessProgram Load(string path, ReadOnlyMemory<byte> file) => loader?.Invoke(path, file)
        ?? throw new InvalidComponentException($"Cannot load {path}: this node has no {nameof(CoreOptions.ProgramLoader)} that knows it.");
}
