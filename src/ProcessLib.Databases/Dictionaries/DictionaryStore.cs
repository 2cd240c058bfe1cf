namespace ProcessLib.Databases;

/// <summary>An app's dictionaries. They share a database, so that one transaction holds all that a handler has changed.</summary>
internal sealed class DictionaryStore(ProcessApp app)
{
    private readonly Dictionary<string, DictionaryTable> _tables = [];
    private readonly List<DictionaryTable> _changed = [];

    public SqliteDatabase Database { get; } = app.Process.Sqlite.Open("dictionaries");

    public DictionaryTable Open(string name)
    {
        // SQLite would take "Notes" and "notes" for one table.
        if (string.IsNullOrEmpty(name) || !name.All(static c => c is (>= 'a' and <= 'z') or (>= '0' and <= '9') or '_'))
            throw new ArgumentException($"'{name}' cannot name a dictionary. Use lower-case letters, digits and _.", nameof(name));
        if (!_tables.TryGetValue(name, out var table))
            _tables[name] = table = new DictionaryTable(this, name);
        return table;
    }

    public void WillChange(DictionaryTable table)
    {
        if (_changed.Count == 0)
            app.BeforeSave(Save, Forget);
        if (!_changed.Contains(table))
            _changed.Add(table);
    }

    private void Save()
    {
        var statements = _changed.SelectMany(static table => table.Writes()).ToList();
        if (statements is [var only])
            Database.Execute(only);
        else
            Database.Transact(transaction => statements.ForEach(transaction.Execute));
        Forget();
    }

    private void Forget()
    {
        _changed.ForEach(static table => table.ForgetChanges());
        _changed.Clear();
    }
}
