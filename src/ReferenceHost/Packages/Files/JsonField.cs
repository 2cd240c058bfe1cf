using System.Text.Json;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// A value in a <see cref="JsonFile"/>. A reading that fails reports why and gives null, so that the next problem is found too.
/// </summary>
internal sealed class JsonField(JsonFile file, JsonElement value, string? path)
{
    private const int LongestQuote = 60;

    public JsonFile File => file;

    public JsonElement Value => value;

    public int Line => file.LineOf(value);

    public void Report(string message) => file.Report(value, path, message);

    /// <summary>Reports that the value is not <paramref name="wanted"/>.</summary>
    public void Expected(string wanted)
    {
        var text = value.ValueKind switch
        {
            JsonValueKind.Object => "an object",
            JsonValueKind.Array => "a list",
            _ => value.GetRawText(),
        };
        Report($"found {(text.Length > LongestQuote ? text[..LongestQuote] + "..." : text)}. Write {wanted}.");
    }

    public bool IsObject(string wanted) => Is(value.ValueKind == JsonValueKind.Object, wanted);

    public string? AsString(string wanted = "text in double quotes") =>
        Is(value.ValueKind == JsonValueKind.String, wanted) ? value.GetString() : null;

    public bool? AsBoolean() =>
        Is(value.ValueKind is JsonValueKind.True or JsonValueKind.False, "true or false, without quotes") ? value.GetBoolean() : null;

    public uint? AsNumber() =>
        Is(value.ValueKind == JsonValueKind.Number && value.TryGetUInt32(out _), "a whole number such as 1, without quotes")
            ? value.GetUInt32()
            : null;

    /// <summary>Reads each item, and leaves out those that could not be read.</summary>
    public List<T> AsList<T>(string wanted, Func<JsonField, T?> read)
        where T : class => Is(value.ValueKind == JsonValueKind.Array, wanted)
        ? [.. value.EnumerateArray().Select((item, i) => read(new JsonField(file, item, $"{path}[{i}]"))).OfType<T>()]
        : [];

    public List<string> AsStrings() => AsList("a list of strings, such as []", item => item.AsString());

    /// <summary>The fields of an object, each name once.</summary>
    public IEnumerable<(string Name, JsonField Field)> Fields()
    {
        var seen = new HashSet<string>();
        foreach (var property in value.EnumerateObject())
        {
            if (seen.Add(property.Name))
                yield return (property.Name, Child(property));
            else
                Child(property).Report("it is given twice. Keep one.");
        }
    }

    /// <summary>The field of that snake_case name, or of its camelCase twin. Null if it is absent or null.</summary>
    public JsonField? Optional(string name) => Find(name) is { Value.ValueKind: not JsonValueKind.Null } field ? field : null;

    /// <summary>As <see cref="Optional"/>, but an absent field is reported with <paramref name="example"/> as its value.</summary>
    public JsonField? Required(string name, string example)
    {
        var field = Find(name);
        if (field is null)
            file.Report(value, PathOf(name), $"it is missing. Add \"{name}\": {example}.");
        return field;
    }

    private JsonField? Find(string name)
    {
        var camelCase = string.Concat(name.Split('_').Select((word, i) => i == 0 ? word : char.ToUpperInvariant(word[0]) + word[1..]));
        JsonField? found = null;
        foreach (var property in value.EnumerateObject().Where(property => property.NameEquals(name) || property.NameEquals(camelCase)))
        {
            if (found is not null)
                Child(property).Report($"it is given already, on line {found.Line}. Keep one.");
            found ??= Child(property);
            file.IsStrict &= property.NameEquals(name);
        }

        return found;
    }

    private JsonField Child(JsonProperty property) => new(file, property.Value, PathOf(property.Name));

    private string PathOf(string name) => path is null ? name : $"{path}.{name}";

    private bool Is(bool fits, string wanted)
    {
        if (!fits)
            Expected(wanted);
        return fits;
    }
}
