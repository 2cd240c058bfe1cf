using System.Buffers.Binary;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// What translating a request's outcome needs to know of the request. It travels as the request's context, so the kernel
/// matches it to the outcome, and counts it against the process's limits.
/// </summary>
/// <param name="WasRenamed">Whether the process wrote the target in its early spelling.</param>
/// <param name="Asked">For a service, the body as the process wrote it. Otherwise empty.</param>
/// <param name="Context">The process's own context.</param>
internal readonly record struct RequestNote(bool WasRenamed, ReadOnlyMemory<byte> Asked, ReadOnlyMemory<byte>? Context)
{
    private const int HeaderBytes = 2 + sizeof(int);

    public static RequestNote Read(ReadOnlyMemory<byte> bytes)
    {
        var end = HeaderBytes + BinaryPrimitives.ReadInt32LittleEndian(bytes.Span[2..]);
        var note = new RequestNote(bytes.Span[0] == 1, bytes[HeaderBytes..end], null);
        return bytes.Span[1] == 1 ? note with { Context = bytes[end..] } : note;
    }

    public byte[] Write()
    {
        byte[] bytes =
        [
            (byte)(WasRenamed ? 1 : 0),
            (byte)(Context is null ? 0 : 1),
            0,
            0,
            0,
            0,
            .. Asked.Span,
            .. Context.GetValueOrDefault().Span,
        ];
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(2), Asked.Length);
        return bytes;
    }
}
