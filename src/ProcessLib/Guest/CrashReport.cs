using System.Runtime.InteropServices;
using System.Text;

namespace ProcessLib.Guest;

/// <summary>Writes an unhandled exception to standard error, where the node looks when a process traps.</summary>
internal static unsafe class CrashReport
{
    // A node keeps the last 5,000 bytes (WIT-3), and it is the start that must survive.
    private const int MaxBytes = 4500;
    private const int MaxMessageLength = 1000;

    private static void* s_reserve;

    /// <summary>Sets memory aside, since compiling the code that describes an exception takes some. Untouched, it costs nothing.</summary>
    public static void Reserve() => s_reserve = NativeMemory.AllocZeroed(1 << 20);

    public static void Write(Exception exception)
    {
        NativeMemory.Free(s_reserve);
        s_reserve = null;
        Write("Unhandled exception. "u8);
        try
        {
            var (text, message) = (exception.ToString(), exception.Message);
            if (message.Length > MaxMessageLength)
                text = text.Replace(message, message[..MaxMessageLength] + "...", StringComparison.Ordinal);
            var bytes = Encoding.UTF8.GetBytes(text);
            var cut = bytes.Length <= MaxBytes ? bytes.Length : Math.Max(bytes.AsSpan(0, MaxBytes).LastIndexOf((byte)'\n'), 0);
            Write(bytes.AsSpan(0, cut > 0 ? cut : MaxBytes));
            Write(cut == bytes.Length ? "\n"u8 : "\n   ...\n"u8);
        }
        catch (OutOfMemoryException)
        {
            Write("System.OutOfMemoryException: The process reached its memory limit.\n"u8);
        }
        catch (Exception e)
        {
            Write(Encoding.UTF8.GetBytes($"{exception.GetType()}, whose text could not be read for a {e.GetType()}.\n"));
        }
    }

    private static void Write(ReadOnlySpan<byte> text)
    {
        fixed (byte* start = text)
        {
            var slice = new AbiSlice { Start = start, Length = text.Length };
            Glue.Call(GlueCall.WriteError, &slice);
        }
    }
}
