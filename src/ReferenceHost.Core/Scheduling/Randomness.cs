using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace ProcessLib.ReferenceHost;

/// <summary>The source of every id and random byte that a node shows a process. This one is the system's secure generator.</summary>
internal class Randomness
{
    public virtual void Fill(Span<byte> bytes) => RandomNumberGenerator.Fill(bytes);

    public ulong NextUInt64()
    {
        var number = 0UL;
        Fill(MemoryMarshal.AsBytes(new Span<ulong>(ref number)));
        return number;
    }
}
