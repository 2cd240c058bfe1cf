/// <summary>The framework's internal structures that patches take, with the same names and layouts.</summary>
internal static class Interop
{
    internal struct ErrorInfo
    {
        public int Error { get; set; }

        public int RawErrno { get; set; }
    }

    internal unsafe struct DirectoryEntry
    {
        public byte* Name { get; set; }

        public int NameLength { get; set; }

        public int Type { get; set; }
    }

    internal unsafe struct Buffer
    {
        public byte* Start { get; set; }

        public int Length { get; set; }
    }

    internal struct TimeSpec
    {
        public long Seconds { get; set; }

        public long Nanoseconds { get; set; }
    }

    internal struct FileStatus
    {
        public int Flags { get; set; }

        public int Mode { get; set; }

        public long OwnerAndGroup { get; set; }

        public long Size { get; set; }

        public TimeSpec Accessed { get; set; }

        public TimeSpec Written { get; set; }

        public TimeSpec Changed { get; set; }

        public TimeSpec Born { get; set; }

        public long Device { get; set; }

        public long SpecialDevice { get; set; }

        public long Inode { get; set; }

        public uint UserFlags { get; set; }
    }
}
