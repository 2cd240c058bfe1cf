namespace ProcessLib.Benchmarks;

/// <summary>What the call benchmarks send, and the check that it came back.</summary>
internal static class Payload
{
    public static readonly TimeSpan Timeout = TimeSpan.FromSeconds(30);

    public static readonly byte[] Small = Of(64);

    public static byte[] Of(int length)
    {
        var bytes = new byte[length];
        new Random(length).NextBytes(bytes);
        return bytes;
    }

    public static void Check(ReadOnlySpan<byte> reply)
    {
        if (!reply.SequenceEqual(Small))
            throw new InvalidOperationException("The reply is not the request's body.");
    }
}
