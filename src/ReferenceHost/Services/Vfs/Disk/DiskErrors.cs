using System.Runtime.InteropServices;

namespace ProcessLib.ReferenceHost;

/// <summary>A failure whose message is meant for the process that asked.</summary>
internal sealed class RefusedException(string message) : IOException(message);

/// <summary>Words file system failures for a process. The system's own messages would reveal the host's paths.</summary>
internal static class DiskErrors
{
    /// <summary>Too large an offset or length is an <see cref="ArgumentException"/>, and a pipe is not supported.</summary>
    public static bool IsFailure(Exception e) =>
        e is IOException or UnauthorizedAccessException or ArgumentException or NotSupportedException;

    public static string Describe(Exception e) => e switch
    {
        RefusedException => e.Message,
        FileNotFoundException or DirectoryNotFoundException => "No such file or directory (os error 2)",
        PathTooLongException => "The name or path is too long.",
        UnauthorizedAccessException => "Permission denied, or it is a directory.",
        ArgumentException => "The file would be larger than the file system allows.",
        IOException { HResult: > 0 and var code } => Describe(code),
        IOException when (uint)e.HResult >> 16 == 0x8007 => Describe(e.HResult & 0xFFFF),
        _ => "The file system cannot do that here.",
    };

    private static string Describe(int code) => $"{Marshal.GetPInvokeErrorMessage(code)} (os error {code})";
}
