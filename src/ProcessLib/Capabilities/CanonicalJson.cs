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
            var reader = new WireReader(Encoding.UTF8.GetBytes(json));
            var value = Read(ref reader);
            reader.End();
            return value;
        }
        catch (JsonException)
        {
            // No JSON value starts with this mark, so invalid params equal only the same text.
            return "!" + json;
        }
    }

    private static string Read(ref WireReader reader) => reader.Peek() switch
    {
        JsonValueKind.Object => ReadObject(ref reader),
        JsonValueKind.Array => ReadArray(ref reader),
        JsonValueKind.String => Quote(reader.ReadString()),
        JsonValueKind.Number => Number(Encoding.UTF8.GetString(reader.ReadNumber())),
        _ => reader.TryReadNull() ? "null" : reader.ReadBoolean() ? "true" : "false",
    };

    // As in serde_json, 1.0 equals 1e0 but not 1.
    private static string Number(string text) =>
        text.AsSpan().ContainsAny('.', 'e', 'E') && double.Parse(text, CultureInfo.InvariantCulture) is var real && double.IsFinite(real)
            ? real.ToString("E16", CultureInfo.InvariantCulture)
            : text;

    private static string ReadObject(ref WireReader reader)
    {
        var members = new Dictionary<string, string>();
        reader.StartObject();
        while (reader.NextField(out var name))
            members[name] = Quote(name) + ":" + Read(ref reader);

        var sorted = new List<string>(members.Values);
        sorted.Sort(StringComparer.Ordinal);
        return "{" + string.Join(",", sorted) + "}";
    }

    private static string ReadArray(ref WireReader reader)
    {
        var items = new List<string>();
        reader.StartArray();
        while (reader.NextItem())
            items.Add(Read(ref reader));
        return "[" + string.Join(",", items) + "]";
    }

    private static string Quote(string text) => "\"" + text.Replace("\\", "\\\\").Replace("\"", "\\\"") + "\"";
}
