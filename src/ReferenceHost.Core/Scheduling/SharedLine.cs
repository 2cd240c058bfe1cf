using System.Runtime.InteropServices;

namespace ProcessLib.ReferenceHost;

/// <summary>Where one thread hands a message to another that spins. It is padded, so that no neighbour's writes move it between cores.</summary>
[StructLayout(LayoutKind.Explicit, Size = 144)]
internal struct SharedLine
{
    [FieldOffset(64)]
    public object? State;

    [FieldOffset(72)]
    public ulong ResponseId;
}
