using System.Text;
using ProcessLib.Guest;

namespace ProcessLib.Framework.Files;

/// <summary>Sends what is written to <c>Console.OpenStandardOutput()</c> and its twin where <c>Console.Out</c> goes.</summary>
internal static unsafe class StandardStreams
{
    private static readonly Decoder Decoder = Encoding.UTF8.GetDecoder();

    public static bool Has(nint descriptor) => descriptor is >= 0 and <= 2;

    // The framework writes files at offsets, and so uses this for nothing else.
    [ReplacesImport("SystemNative_Write")]
    public static int Write(nint descriptor, byte* bytes, int length)
    {
        var text = new char[Encoding.UTF8.GetMaxCharCount(length)];
        GuestEntry.Terminal.Write(text, 0, Decoder.GetChars(new ReadOnlySpan<byte>(bytes, length), text, flush: false));
        return length;
    }
}
