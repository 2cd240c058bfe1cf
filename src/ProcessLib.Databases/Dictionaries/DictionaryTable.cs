namespace ProcessLib.Databases;

[Wire]
internal sealed record DictionaryRow(long Id, string Key, string Value);

/// <summary>
/// The table of one dictionary, and the changes that the running handler has made to it. Keys and values are JSON. Nothing stored is
/// cached, so that processes can share it.
/// </summary>
internal sealed class DictionaryTable
{
    private const int RowsInPage = 256;
    private const int CharsInPage = 1 << 20;

    private readonly DictionaryStore _store;
    private readonly Sql _name;

    // Null is a removal.
    private Dictionary<string, string?> _changes = [];
    private bool _isCleared;

    // Counts changes, so that a loop can tell that the page in its hands may be out of date.
    private long _edits;

    public DictionaryTable(DictionaryStore store, string name)
    {
        (_store, Name, _name) = (store, name, Sql.Raw('"' + name + '"'));
        Database.Execute($"""
            CREATE TABLE IF NOT EXISTS {_name} (id INTEGER PRIMARY KEY AUTOINCREMENT, key TEXT NOT NULL UNIQUE, value TEXT NOT NULL)
            """);
    }

    public string Name { get; }

    private SqliteDatabase Database => _store.Database;

    public string? Get(string key) =>
        _changes.TryGetValue(key, out var value) || _isCleared
            ? value
            : Database.QueryColumn<string>($"SELECT value FROM {_name} WHERE key = {key}").FirstOrDefault();

    public void Set(string key, string? value)
    {
        _store.WillChange(this);
        _changes[key] = value;
        _edits++;
    }

    public void Clear()
    {
        _store.WillChange(this);
        (_changes, _isCleared) = ([], true);
        _edits++;
    }

    public void ForgetChanges()
    {
        (_changes, _isCleared) = ([], false);
        _edits++;
    }

    public int Count()
    {
        var stored = _isCleared ? 0 : Database.QueryValue<int>($"SELECT count(*) FROM {_name}");
        return stored - StoredAmongChanges().Count + _changes.Values.Count(static value => value is not null);
    }

    public IEnumerable<(string Key, string Value)> Rows()
    {
        for (var after = 0L; !_isCleared && PageAfter(after) is [.., var last] page; after = last.Id)
        {
            var edits = _edits;
            foreach (var (_, key, stored) in page)
            {
                if ((edits != _edits || _changes.ContainsKey(key) ? Get(key) : stored) is { } value)
                    yield return (key, value);
            }
        }

        foreach (var key in _changes.Keys.Except(StoredAmongChanges()).ToList())
        {
            if (Get(key) is { } value)
                yield return (key, value);
        }
    }

    public IEnumerable<Sql> Writes()
    {
        if (_isCleared)
            yield return $"DELETE FROM {_name}";
        foreach (var page in Pages(_changes.Where(static change => change.Value is null)))
            yield return $"DELETE FROM {_name} WHERE key IN {page.Select(static change => change.Key)}";
        foreach (var page in Pages(_changes.Where(static change => change.Value is not null)))
        {
            Sql insert = $"INSERT INTO {_name} (key, value) VALUES ";
            for (var i = 0; i < page.Count; i++)
            {
                insert.AppendLiteral(i == 0 ? "" : ", ");
                insert.AppendFormatted((Sql)$"({page[i].Key}, {page[i].Value})");
            }

            insert.AppendLiteral(" ON CONFLICT (key) DO UPDATE SET value = excluded.value");
            yield return insert;
        }
    }

    private static IEnumerable<List<KeyValuePair<string, string?>>> Pages(IEnumerable<KeyValuePair<string, string?>> changes)
    {
        var (page, chars) = (new List<KeyValuePair<string, string?>>(), 0);
        foreach (var change in changes)
        {
            page.Add(change);
            chars += change.Key.Length + (change.Value?.Length ?? 0);
            if (page.Count < RowsInPage && chars < CharsInPage)
                continue;
            yield return page;
            (page, chars) = ([], 0);
        }

        if (page.Count > 0)
            yield return page;
    }

    // A page also ends by its size, so that large values fit in a message and in memory.
    private List<DictionaryRow> PageAfter(long id) => Database.Query<DictionaryRow>($"""
        SELECT id, key, value FROM {_name} JOIN (
            SELECT id, sum(size) OVER (ORDER BY id) - size AS earlier
            FROM (SELECT id, octet_length(value) AS size FROM {_name} WHERE id > {id} ORDER BY id LIMIT {RowsInPage})
        ) USING (id) WHERE earlier < {CharsInPage} ORDER BY id
        """);

    private List<string> StoredAmongChanges() => _isCleared
        ? []
        :
        [
            .. Pages(_changes).SelectMany(
                page => Database.QueryColumn<string>($"SELECT key FROM {_name} WHERE key IN {page.Select(static change => change.Key)}")),
        ];
}
