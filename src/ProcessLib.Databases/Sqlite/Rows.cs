namespace ProcessLib.Databases;

/// <summary>Reads a query's result (SQL-7), in which bools, bytes and large unsigned integers have SQLite's forms.</summary>
internal sealed class Rows<T>(WireConverter<T> row) : WireConverter<List<T>>
{
    public override List<T> Read(ref WireReader reader)
    {
        reader.HasSqlValues = true;
        var rows = new List<T>();
        reader.StartArray();
        while (reader.NextItem())
            rows.Add(row.Read(ref reader));
        return rows;
    }

    public override void Write(WireWriter writer, List<T> value) => throw new NotSupportedException("Rows are only read.");
}

/// <summary>Reads a row as the value of its one column.</summary>
internal sealed class OnlyColumn<T>(WireConverter<T> column) : WireConverter<T>
{
    public override T Read(ref WireReader reader)
    {
        reader.StartObject();
        reader.NextField(out _);
        var value = column.Read(ref reader);
        return reader.NextField(out _) ? throw reader.Error("There are several columns. Select one, or use Query with a record") : value;
    }

    public override void Write(WireWriter writer, T value) => throw new NotSupportedException("Rows are only read.");
}
