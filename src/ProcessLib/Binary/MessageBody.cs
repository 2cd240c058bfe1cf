namespace ProcessLib;

/// <summary>The bytes in which a wire type travels as a message's body, and is stored as a state.</summary>
public enum WireFormat
{
    /// <summary>JSON, as <c>serde_json</c> has it.</summary>
    Json,

    /// <summary>MessagePack, as <c>rmp_serde</c> has it. A Rust hyperapp stores its state so.</summary>
    MessagePack,

    /// <summary>bincode 1, which has no names: the two ends must have exactly the same type.</summary>
    Bincode,
}

/// <summary>Reads and writes a value in its type's own <see cref="WireAttribute.Format"/>, as typed calls and handlers do.</summary>
public static class MessageBody
{
    /// <summary>Writes a value.</summary>
    /// <exception cref="System.Text.Json.JsonException">It holds a null where its type allows none, or refers to itself.</exception>
    public static byte[] Serialize<[WireType] T>(T value) => Json.Serialize(value, ConverterOf<T>());

    /// <summary>Reads a value. As in Rust, bytes after a binary one are ignored.</summary>
    /// <exception cref="System.Text.Json.JsonException">The bytes do not fit the type, in whichever format. It says where.</exception>
    public static T Deserialize<[WireType] T>(ReadOnlySpan<byte> body) => Json.Deserialize(body, ConverterOf<T>());

    internal static WireConverter<T> ConverterOf<[WireType] T>() => Json.GetConverter<T>().ForMessages;

    internal static InvalidOperationException NotNullable(Type type) => new(
        $"{type.Name} has a binary Format, so a body or a state cannot be a nullable one. " +
        "Put it in a [WireTuple] record with that Format.");
}
