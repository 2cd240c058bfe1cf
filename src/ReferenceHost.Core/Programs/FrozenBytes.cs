using System.Buffers;
using System.Runtime.InteropServices;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// Bytes that never change, so that any number of owners can keep them without a copy. Their array cannot be had from their memory.
/// </summary>
internal sealed class FrozenBytes(byte[] bytes) : MemoryManager<byte>
{
    /// <summary>Only for reading.</summary>
    public byte[] Bytes => bytes;

    /// <summary>Gives the owner of <paramref name="memory"/>, if that is the whole of some frozen bytes.</summary>
    public static FrozenBytes? Behind(ReadOnlyMemory<byte> memory) =>
        MemoryMarshal.TryGetMemoryManager(memory, out FrozenBytes? frozen) && frozen.Bytes.Length == memory.Length ? frozen : null;

    public override Span<byte> GetSpan() => bytes;

    public override MemoryHandle Pin(int elementIndex = 0) => bytes.AsMemory(elementIndex).Pin();

    public override void Unpin()
    {
    }

    protected override void Dispose(bool disposing)
    {
    }
}
