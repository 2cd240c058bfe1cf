using ProcessLib.Generated;

namespace ProcessLib.Databases;

/// <summary>How keys or values become bytes (KV-5).</summary>
internal sealed class Codec<T>(Func<T, byte[]> encode, Func<ReadOnlyMemory<byte>, T> decode)
{
    public Func<T, byte[]> Encode => encode;

    public Func<ReadOnlyMemory<byte>, T> Decode => decode;
}

internal static class Codec
{
    // Copied, because a transaction keeps the bytes while its caller may reuse the array.
    public static Codec<byte[]> Raw { get; } =
        new(static bytes => [.. bytes ?? throw new ArgumentNullException(nameof(bytes))], static bytes => bytes.ToArray());

    public static Codec<T> Of<[WireType] T>()
    {
        var converter = Json.GetConverter<T>();
        return new(value => Json.Serialize(value, converter), bytes => Json.Deserialize(bytes.Span, WireRegistry.ForStored(converter)));
    }
}
