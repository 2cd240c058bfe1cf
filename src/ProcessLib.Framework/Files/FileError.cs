using System.Runtime.InteropServices;
using ProcessLib.Vfs;

namespace ProcessLib.Framework.Files;

/// <summary>Error numbers, as the runtime's C library has them.</summary>
internal enum Errno
{
    AccessDenied = 2,
    Locked = 6,
    BadDescriptor = 8,
    Exists = 20,
    Invalid = 28,
    InputOutput = 29,
    IsDirectory = 31,
    NameTooLong = 37,
    NotFound = 44,
    NotSupported = 52,
    NotDirectory = 54,
    NotEmpty = 55,
    ReadOnly = 69,
}

/// <summary>
/// A failed file call. It reaches the framework as an error number, so that the framework chooses the same exception as on Linux.
/// A reason that no number can tell is added to that exception's message.
/// </summary>
internal sealed class FileError(Errno number, string? reason = null) : Exception
{
    private static string? s_lastReason;

    public Errno Number { get; } = number;

    public string? Reason { get; } = reason;

    /// <summary>Runs a call as C would: its result, or -1 with the error number set.</summary>
    public static T Catch<T>(Func<T> call, T failure)
    {
        FileError error;
        try
        {
            return call();
        }
        catch (FileError e)
        {
            error = e;
        }
        catch (VfsException e)
        {
            error = From(e);
        }

        s_lastReason = error.Reason;
        Marshal.SetLastSystemError((int)error.Number);
        return failure;
    }

    public static int Catch(Action call) => Catch(
        () =>
        {
            call();
            return 0;
        },
        -1);

    /// <summary>The framework has errors of its own for a file that did open.</summary>
    public static void ForgetReason() => s_lastReason = null;

    // The node's text ends with its system's number. 20 is the same on all but Windows, which says "not found" instead.
    public static FileError From(VfsException failure) => failure.Kind switch
    {
        VfsErrorKind.NotFound => new(Errno.NotFound),
        VfsErrorKind.AccessDenied => new(Errno.AccessDenied, failure.Message),
        VfsErrorKind.InvalidPath => new(Errno.Invalid, failure.Message),
        _ when failure.Message.EndsWith("(os error 20)", StringComparison.Ordinal) => new(Errno.NotDirectory),
        _ => new(Errno.InputOutput, failure.Message),
    };

    [Follows("Interop", "GetExceptionForIoErrno")]
    public static Exception AddReason(Exception exception, Interop.ErrorInfo error, string? path, bool isDirectory)
    {
        (var reason, s_lastReason) = (s_lastReason, null);
        var message = $"{exception.Message.TrimEnd('.')}. {reason}";
        return reason is null ? exception : exception switch
        {
            FileNotFoundException => new FileNotFoundException(message, path),
            DirectoryNotFoundException => new DirectoryNotFoundException(message),
            UnauthorizedAccessException => new UnauthorizedAccessException(message, exception.InnerException),
            _ => new IOException(message, exception.HResult),
        };
    }
}
