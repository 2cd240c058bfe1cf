using System.Runtime.InteropServices;

namespace ProcessLib.ReferenceHost;

/// <summary>The CPU time of the calling thread, which .NET does not give.</summary>
internal static partial class ThreadCpu
{
    private const int LinuxClock = 3, MacClock = 16;
    private const nint ThisThread = -2;

    /// <summary>On Windows it moves in steps of about 16 ms.</summary>
    public static TimeSpan Now()
    {
        if (OperatingSystem.IsWindows())
            return new(GetThreadTimes(ThisThread, out _, out _, out var kernel, out var user) ? kernel + user : 0);
        return clock_gettime(OperatingSystem.IsMacOS() ? MacClock : LinuxClock, out var time) == 0
            ? new((time.Seconds * TimeSpan.TicksPerSecond) + (time.Nanoseconds / TimeSpan.NanosecondsPerTick))
            : default;
    }

    [LibraryImport("libc")]
    private static partial int clock_gettime(int clock, out Timespec time);

    [LibraryImport("kernel32")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    [return: MarshalAs(UnmanagedType.Bool)]
    private static partial bool GetThreadTimes(nint thread, out long created, out long exited, out long kernel, out long user);

    private readonly record struct Timespec(long Seconds, long Nanoseconds);
}
