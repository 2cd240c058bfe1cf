using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Unicode;

namespace ProcessLib.ReferenceHost;

/// <summary>JSON trees in the shapes of Rust's enums. Numbers keep their text, so 64-bit ids pass unharmed.</summary>
internal static class Serde
{
    private const int MaxQuotedBytes = 4096;

    // A tree takes many times the room of its text, and is built before any service has checked the sender.
    private const int MaxTreeBytes = 8 << 20;

    private static readonly JsonDocumentOptions Reading = new() { AllowDuplicateProperties = false };
    private static readonly JsonSerializerOptions Writing = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    /// <summary>Gives null for what is not JSON, or is too long to translate.</summary>
    public static JsonNode? Read(ReadOnlyMemory<byte> body)
    {
        try
        {
            return body.Length is 0 or > MaxTreeBytes || !Utf8.IsValid(body.Span)
                ? null
                : JsonNode.Parse(body.Span, documentOptions: Reading);
        }
        catch (Exception e) when (e is JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    public static byte[]? Write(JsonNode? node) => node is null ? null : Encoding.UTF8.GetBytes(node.ToJsonString(Writing));

    /// <summary>An object's field, or null if there is no such object or field.</summary>
    public static JsonNode? Field(JsonNode? node, string name) => (node as JsonObject)?[name];

    public static string? Text(JsonNode? node) => node?.GetValueKind() == JsonValueKind.String ? (string?)node : null;

    /// <summary>The start of a body, to quote in an error.</summary>
    public static string Quote(ReadOnlyMemory<byte> body) => Encoding.UTF8.GetString(body.Span[..Math.Min(body.Length, MaxQuotedBytes)]);

    /// <summary>Takes a case apart: a string has only a name, and an object of one field has a payload too.</summary>
    public static (string? Name, JsonNode? Payload) CaseOf(JsonNode? node) =>
        node is JsonObject { Count: 1 } one ? (one.GetAt(0).Key, one.GetAt(0).Value) : (Text(node), null);

    /// <summary>The error of a service's response, or no name if it is not one. Our services write no spaces.</summary>
    public static (string? Name, JsonNode? Payload) ErrorOf(IncomingResponse response) =>
        response.Body.Span.StartsWith("{\"Err\":"u8) ? CaseOf(Field(Read(response.Body), "Err")) : default;

    public static JsonObject Case(string name, JsonNode? payload) => Fields((name, payload));

    public static JsonObject Case(string name, params ReadOnlySpan<(string Name, JsonNode? Value)> fields) => Case(name, Fields(fields));

    public static JsonObject Fields(params ReadOnlySpan<(string Name, JsonNode? Value)> fields)
    {
        var result = new JsonObject();
        foreach (var (name, value) in fields)
            result[name] = value?.Parent is null ? value : value.DeepClone();
        return result;
    }

    /// <summary>An action as Rust's <c>Debug</c> prints it, which Kinode's errors quote: <c>OpenFile { create: true }</c>.</summary>
    public static string Debug(JsonNode? action) => CaseOf(action) switch
    {
        (var name, JsonObject fields) =>
            $"{name} {{ {string.Join(", ", fields.Select(field => $"{field.Key}: {DebugField(field.Key, field.Value)}"))} }}",
        (var name, { } payload) => $"{name}({DebugValue(payload)})",
        var (name, _) => name ?? "",
    };

    private static string DebugField(string name, JsonNode? value) =>
        value is null ? "None"
        : name == "tx_id" && value.Parent is JsonObject { Count: > 1 } ? $"Some({DebugValue(value)})"
        : DebugValue(value);

    private static string DebugValue(JsonNode? value) => value switch
    {
        JsonObject => Debug(value),
        JsonArray items => $"[{string.Join(", ", items.Select(DebugValue))}]",
        _ => value?.ToJsonString(Writing) ?? "None",
    };
}
