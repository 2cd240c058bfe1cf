using System.Globalization;
using System.Text;
using System.Text.Json;

namespace ProcessLib;

/// <summary>Gives every spelling of a JSON value the same text, to compare and hash it by.</summary>
internal static class CanonicalJson
{
    public static string Of(string json)
    {
        try
        {
            var reader = new Utf8JsonReader(Encoding.UTF8.GetBytes(json));
            reader.Read();
            var value = Read(ref reader);
            reader.Read();
            return value;
        }
        catch (Exception e) when (e is JsonException or InvalidOperationException)
        {
            // No JSON value starts with this mark, so invalid params equal only the same text.
            return "!" + json;
        }
    }

    private static string Read(ref Utf8JsonReader reader) => reader.TokenType switch
    {
        JsonTokenType.StartObject => ReadObject(ref reader),
        JsonTokenType.StartArray => ReadArray(ref reader),
        JsonTokenType.String => Quote(reader.GetString()!),

        // As in serde_json, 1.0 equals 1e0 but not 1.
        JsonTokenType.Number when reader.ValueSpan.IndexOfAny(".eE"u8) >= 0 && reader.TryGetDouble(out var real) =>
            real.ToString("E16", CultureInfo.InvariantCulture),
        _ => Encoding.UTF8.GetString(reader.ValueSpan),
    };

    private static string ReadObject(ref Utf8JsonReader reader)
    {
        var members = new Dictionary<string, string>();
        while (reader.Read() && reader.TokenType != JsonTokenType.EndObject)
        {
            var name = Quote(reader.GetString()!);
            reader.Read();
            members[name] = name + ":" + Read(ref reader);
        }

        var sorted = new List<string>(members.Values);
        sorted.Sort(StringComparer.Ordinal);
        return "{" + string.Join(",", sorted) + "}";
    }

    private static string ReadArray(ref Utf8JsonReader reader)
    {
        var items = new List<string>();
        while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
            items.Add(Read(ref reader));
        return "[" + string.Join(",", items) + "]";
    }

    private static string Quote(string text) => "\"" + text.Replace("\\", "\\\\").Replace("\"", "\\\"") + "\"";
}
