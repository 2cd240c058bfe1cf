using Tomlyn.Model;

namespace ProcessLib.Kit;

/// <summary>Reads one table of a TOML file, and notes each problem under the key's full name.</summary>
/// <param name="table">The table.</param>
/// <param name="prefix">What leads to it, such as <c>tests[0].</c>.</param>
/// <param name="problems">Gets a line for each.</param>
internal sealed class TomlFields(TomlTable table, string prefix, List<string> problems)
{
    private readonly List<string> _known = [];

    public bool Has(string key) => table.ContainsKey(key);

    public bool IsText(string key) => table.TryGetValue(key, out var value) && value is string;

    public void Report(string key, string problem) => problems.Add($"{prefix}{key}: {problem}");

    public string? Text(string key) => Read(key, "some text, in quotes", value => value as string is { Length: > 0 } text ? text : null);

    public bool? Flag(string key) => Read(key, "true or false", value => value as bool?);

    public long? Number(string key, long lowest, long highest) =>
        Read<long?>(
            key,
            $"a whole number from {lowest} to {highest}, without quotes",
            value => value is long number && number >= lowest && number <= highest ? number : null);

    public List<string> Texts(string key) =>
        Read(key, "a list of texts, as in [\"a\", \"b\"]", value => Items<string>(value) is { } texts && !texts.Contains("") ? texts : null)
        ?? [];

    /// <summary>Reads each table of a list, and then reports the keys in it that were not asked for.</summary>
    public List<T> Tables<T>(string key, string example, Func<TomlFields, T> read) =>
    [
        .. (Read(key, $"a list of tables, as in {example}", Items<TomlTable>) ?? [])
            .Select((item, index) => new TomlFields(item, $"{prefix}{key}[{index}].", problems).ReadAll(read)),
    ];

    public void Ignore(params IEnumerable<string> keys) => _known.AddRange(keys);

    public T ReadAll<T>(Func<TomlFields, T> read)
    {
        var value = read(this);
        foreach (var key in table.Keys.Except(_known))
            Report(key, $"there is no such key here. The keys are {string.Join(", ", _known)}.");
        return value;
    }

    private static List<T>? Items<T>(object value) =>
        value is TomlArray or TomlTableArray
        && ((System.Collections.IEnumerable)value).Cast<object>().ToList() is var items
        && items.All(item => item is T)
            ? [.. items.Cast<T>()]
            : null;

    private T? Read<T>(string key, string expected, Func<object, T?> convert)
    {
        _known.Add(key);
        if (!table.TryGetValue(key, out var value))
            return default;
        var converted = convert(value);
        if (converted is null)
            Report(key, $"it takes {expected}.");
        return converted;
    }
}
