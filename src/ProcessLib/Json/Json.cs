using System.Diagnostics.CodeAnalysis;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using ProcessLib.Generated;

namespace ProcessLib;

/// <summary>Reads and writes JSON as Rust's serde_json does, without reflection. See <see cref="WireAttribute"/>.</summary>
public static class Json
{
    /// <summary>The converter of <typeparamref name="T"/>.</summary>
    public static WireConverter<T> GetConverter<[WireType] T>() => WireRegistry.Slot<T>.Converter ?? WireRegistry.Find<T>();

    /// <summary>Writes a value as UTF-8 JSON.</summary>
    /// <exception cref="JsonException">It holds a null where its type allows none, or refers to itself.</exception>
    public static byte[] Serialize<[WireType] T>(T value) => Serialize(value, WireRegistry.Slot<T>.Converter ?? WireRegistry.Find<T>());

    /// <summary>Writes a value as UTF-8 JSON with the given converter.</summary>
    public static byte[] Serialize<T>(T value, WireConverter<T> converter)
    {
        var writer = WireWriter.Rent();
        if (value is null)
            writer.WriteNull();
        else
            converter.Write(writer, value);
        return writer.Finish();
    }

    /// <summary>Writes a value with a System.Text.Json contract, compactly and with serde's escapes.</summary>
    public static byte[] Serialize<T>(T value, JsonTypeInfo<T> typeInfo) => Serialize(value, WireConverters.From(typeInfo));

    /// <summary>Reads a value from UTF-8 JSON.</summary>
    /// <exception cref="JsonException">The text is not JSON, or does not fit the type. The message says where.</exception>
    public static T Deserialize<[WireType] T>(ReadOnlySpan<byte> json) =>
        Deserialize(json, WireRegistry.Slot<T>.Converter ?? WireRegistry.Find<T>());

    /// <summary>Reads a value from UTF-8 JSON with the given converter.</summary>
    /// <exception cref="JsonException">The text is not JSON, or does not fit the type. The message says where.</exception>
    public static T Deserialize<T>(ReadOnlySpan<byte> json, WireConverter<T> converter)
    {
        var reader = new WireReader(json);
        T value;
        try
        {
            value = converter.Read(ref reader);
        }
        catch (Exception e) when (e is ArgumentException or FormatException or OverflowException)
        {
            // A constructor or parser that refuses a value has found bad input, which callers know as one exception.
            throw reader.Error(e.Message, e);
        }

        reader.End();
        return value;
    }

    /// <summary>Reads a value with a System.Text.Json contract.</summary>
    /// <exception cref="JsonException">The text is not JSON, or does not fit the type.</exception>
    public static T Deserialize<T>(ReadOnlySpan<byte> json, JsonTypeInfo<T> typeInfo) => Deserialize(json, WireConverters.From(typeInfo));

    /// <summary>Reads a value from UTF-8 JSON, or returns false if the text is not JSON or does not fit the type.</summary>
    public static bool TryDeserialize<[WireType] T>(ReadOnlySpan<byte> json, [MaybeNullWhen(false)] out T value) =>
        TryDeserialize(json, GetConverter<T>(), out value);

    /// <summary>Reads a value with the given converter, or returns false if the text is not JSON or does not fit the type.</summary>
    public static bool TryDeserialize<T>(ReadOnlySpan<byte> json, WireConverter<T> converter, [MaybeNullWhen(false)] out T value)
    {
        try
        {
            value = Deserialize(json, converter);
            return true;
        }
        catch (JsonException)
        {
            value = default;
            return false;
        }
    }

    /// <summary>Reads a value with a System.Text.Json contract, or returns false if the text does not fit it.</summary>
    public static bool TryDeserialize<T>(ReadOnlySpan<byte> json, JsonTypeInfo<T> typeInfo, [MaybeNullWhen(false)] out T value) =>
        TryDeserialize(json, WireConverters.From(typeInfo), out value);
}
