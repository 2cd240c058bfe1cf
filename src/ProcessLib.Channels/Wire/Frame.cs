using System.Runtime.InteropServices;

namespace ProcessLib.Channels;

/// <summary>The first four bytes of a frame: 0xFF, which starts no text, then "ch" and a number.</summary>
internal enum FrameKind : uint
{
    /// <summary>A message. Its type's name, the ends that it moves and its payload follow the header.</summary>
    Message = 0x01_6863FF,

    /// <summary>Only says how many messages were taken.</summary>
    Credit = 0x02_6863FF,

    /// <summary>The end is closed. Its sequence number says how many messages it sent.</summary>
    Closed = 0x03_6863FF,

    /// <summary>The end has left this holder.</summary>
    Moved = 0x04_6863FF,

    /// <summary>A process asks itself this, to find the end of its mailbox.</summary>
    CatchUp = 0x05_6863FF,
}

/// <summary>
/// The header of a request between two holders. It is binary and little-endian, so that an interpreter reads it in a few steps.
/// </summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal struct Frame
{
    public const int Size = 40;
    public const uint MarkMask = 0xFFFFFF;
    public const uint Mark = (uint)FrameKind.Message & MarkMask;

    public FrameKind Kind;
    public ushort NameLength;
    public ushort ChannelCount;

    /// <summary>The secret that the broker gave the two present holders. Its lowest bit is the direction.</summary>
    public long Link;

    /// <summary>How many messages the sending end sent before this frame, under all of its holders.</summary>
    public long Sequence;

    /// <summary>How many messages the sending end has taken, which is the other end's credit.</summary>
    public long Taken;

    /// <summary>The hash of the name of the message's type.</summary>
    public long Type;

    /// <summary>The memory that a frame takes in a queue, with the array's header and its slot.</summary>
    public static int CostOf(byte[] frame) => frame.Length + 32;

    public static long NewSecret() => ProcessContext.Current.NewSecret();
}
