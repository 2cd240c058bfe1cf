using System.Runtime.CompilerServices;

namespace ProcessLib.Http;

/// <summary>
/// A component ends if a message does not fit in its memory, and only it can tell what would. So an app offers, in the metadata of its
/// binds, to be asked before the server hands it much. Hyperdrive, where memory has no limit, never asks.
/// </summary>
internal static class RoomCheck
{
    public const string Offer = "\"checks-room\"";

    private const long LeastSpare = 2 << 20;

    private static ReadOnlySpan<byte> Start => "{\"HasRoom\":"u8;

    /// <summary>The body that asks whether so many bytes fit. The answer is <c>true</c> or <c>false</c>.</summary>
    public static byte[] Question(long bytes, long memoryLimit) => [.. Start, .. Json.Serialize((bytes, memoryLimit)), (byte)'}'];

    public static bool IsRefusal(IncomingResponse answer) => answer.Body.Span.SequenceEqual("false"u8);

    public static void MakeOffer(ProcessContext process)
    {
        if (OperatingSystem.IsBrowser() || process.ReplaysComponent)
            process.HttpServer.Metadata = Offer;
    }

    public static bool TryAnswer(IncomingRequest request)
    {
        var body = request.Body.Span;
        if (!body.StartsWith(Start) || body[^1] != '}' || !Json.TryDeserialize<(long, long)>(body[Start.Length..^1], out var asked))
            return false;
        request.Respond(HasRoom(asked.Item1, asked.Item2) ? "true" : "false");
        return true;
    }

    // The runtime does not collect before it fails to allocate, so garbage must go first, and the trial's own arrays after it.
    private static bool HasRoom(long bytes, long limit)
    {
        if (GC.GetTotalMemory(forceFullCollection: false) + (4 * bytes) <= limit / 2)
            return true;
        GC.Collect();
        var fits = bytes is >= 0 and <= int.MaxValue && TryAllocate(bytes, Math.Max(LeastSpare, limit / 64));
        GC.Collect();
        return fits;
    }

    /// <summary>The spare room is for handling the message, and for the small ones that come before the next question.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static bool TryAllocate(long bytes, long spare)
    {
        var arrays = new byte[2][];
        try
        {
            arrays[0] = new byte[bytes];
            arrays[1] = new byte[spare];
            return true;
        }
        catch (OutOfMemoryException)
        {
            return false;
        }
        finally
        {
            Array.Clear(arrays);
        }
    }
}
