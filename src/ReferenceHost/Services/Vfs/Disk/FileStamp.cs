using System.Runtime.InteropServices;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// What tells one state of one file from any other, where Linux's <c>struct statx</c> has it. No program can set the time of a change.
/// </summary>
[StructLayout(LayoutKind.Explicit, Size = 256)]
internal readonly record struct FileStamp(
    [field: FieldOffset(0)] uint Fields,
    [field: FieldOffset(32)] ulong Inode,
    [field: FieldOffset(40)] long Length,
    [field: FieldOffset(96)] long ChangedSeconds,
    [field: FieldOffset(104)] uint ChangedNanoseconds,
    [field: FieldOffset(136)] ulong Device)
{
    /// <summary>The bits of <see cref="Fields"/> for the time of the change, the inode and the length.</summary>
    public const uint WantedFields = 0x80 | 0x100 | 0x200;

    /// <summary>False on a file system that counts in milliseconds or more.</summary>
    public bool HasFineTime => ChangedNanoseconds % 1_000_000 != 0;

    public DateTime ChangedAt => DateTime.UnixEpoch.AddSeconds(ChangedSeconds).AddTicks(ChangedNanoseconds / TimeSpan.NanosecondsPerTick);
}
