using System.Text;
using System.Text.Json;

namespace ProcessLib.Eth;

/// <summary>Any JSON value, kept as text so that its numbers stay exact. The default is <c>null</c>.</summary>
[WireConverter(typeof(RawJsonConverter))]
public readonly struct RawJson : IEquatable<RawJson>
{
    private readonly byte[]? _utf8;

    /// <summary>The bytes must be one JSON value, with no space around it.</summary>
    internal RawJson(byte[] utf8) => _utf8 = utf8;

    /// <summary>Its text in UTF-8.</summary>
    public ReadOnlySpan<byte> Utf8 => _utf8 ?? "null"u8;

    /// <summary>Whether it is <c>null</c>.</summary>
    public bool IsNull => Utf8[0] == 'n';

    /// <summary>Whether the two have the same text.</summary>
    public static bool operator ==(RawJson left, RawJson right) => left.Equals(right);

    /// <summary>Whether the two differ in their text.</summary>
    public static bool operator !=(RawJson left, RawJson right) => !left.Equals(right);

    /// <summary>Checks and keeps JSON text.</summary>
    /// <exception cref="JsonException">The text is not JSON.</exception>
    public static RawJson Parse(string json) => Json.Deserialize<RawJson>(Encoding.UTF8.GetBytes(json));

    /// <summary>The JSON of a value. A tuple gives an array, as parameters are.</summary>
    public static RawJson From<[WireType] T>(T value) => new(Json.Serialize(value));

    /// <summary>Reads it as a <typeparamref name="T"/>.</summary>
    /// <exception cref="JsonException">It is not one.</exception>
    public T Read<[WireType] T>() => Json.Deserialize<T>(Utf8);

    /// <inheritdoc/>
    public bool Equals(RawJson other) => Utf8.SequenceEqual(other.Utf8);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is RawJson other && Equals(other);

    /// <inheritdoc/>
    public override int GetHashCode()
    {
        var hash = default(HashCode);
        hash.AddBytes(Utf8);
        return hash.ToHashCode();
    }

    /// <summary>Its text.</summary>
    public override string ToString() => Encoding.UTF8.GetString(Utf8);
}

internal sealed class RawJsonConverter : WireConverter<RawJson>
{
    public override RawJson Read(ref WireReader reader) => new(reader.ReadRaw().ToArray());

    public override void Write(WireWriter writer, RawJson value) => writer.WriteUnchecked(value.Utf8);
}
