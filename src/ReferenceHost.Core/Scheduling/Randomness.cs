using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace ProcessLib.ReferenceHost;

/// <summary>The source of every id and random byte that a node shows a process. This one is the system's secure generator.</summary>
internal class Randomness
{
    /// <summary>The source for the program that runs on this thread with that host.</summary>
    public static Randomness For(IProcessHost host) =>
        (host as IHasRandomness)?.Randomness ?? ProcessInstance.OnThisThread?.Randomness ?? new();

    public virtual void Fill(Span<byte> bytes) => RandomNumberGenerator.Fill(bytes);

    public ulong NextUInt64()
    {
        var number = 0UL;
        Fill(MemoryMarshal.AsBytes(new Span<ulong>(ref number)));
        return number;
    }
}

/// <summary>A host that gives its program random bytes of its own, in place of the node's.</summary>
internal interface IHasRandomness
{
    Randomness Randomness { get; }
}
