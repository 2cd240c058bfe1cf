using System.Buffers;

namespace ProcessLib.Vfs;

/// <summary>Lets a pinned span be a blob for one blocking call, which copies it, without a copy before that.</summary>
internal sealed unsafe class BorrowedBytes(byte* start, int length) : MemoryManager<byte>
{
    private bool _returned;

    public override Span<byte> GetSpan()
    {
        ObjectDisposedException.ThrowIf(_returned, this);
        return new Span<byte>(start, length);
    }

    public override MemoryHandle Pin(int elementIndex = 0)
    {
        ObjectDisposedException.ThrowIf(_returned, this);
        return new MemoryHandle(start + elementIndex);
    }

    public override void Unpin()
    {
    }

    protected override void Dispose(bool disposing) => _returned = true;
}
