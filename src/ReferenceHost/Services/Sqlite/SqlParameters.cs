using System.Text.Json;
using SQLitePCL;
using static SQLitePCL.raw;

namespace ProcessLib.ReferenceHost;

/// <summary>A request's blob as the parameters of a statement (SQL-4, SQL-5).</summary>
internal static class SqlParameters
{
    // More than SQLite lets a statement have.
    private const int MaxCount = 250_000;

    /// <summary>Each is null, a long, a double, a string or bytes. The list is null if the blob is not an array of plain values.</summary>
    public static List<object?>? Parse(Blob? blob)
    {
        if (blob is null)
            return [];
        try
        {
            var values = new List<object?>();
            var reader = new Utf8JsonReader(blob.Bytes.Span);
            if (!reader.Read() || reader.TokenType != JsonTokenType.StartArray)
                return null;
            while (reader.Read() && reader.TokenType != JsonTokenType.EndArray && values.Count < MaxCount)
            {
                values.Add(reader.TokenType switch
                {
                    JsonTokenType.Null => null,
                    JsonTokenType.True => 1L,
                    JsonTokenType.False => 0L,
                    JsonTokenType.Number when reader.TryGetInt64(out var integer) => integer,
                    JsonTokenType.Number when reader.TryGetDouble(out var real) && double.IsFinite(real) => real,
                    JsonTokenType.String => TextOrBytes(reader.GetString()!),
                    _ => throw new JsonException(),
                });
            }

            return reader.TokenType == JsonTokenType.EndArray && !reader.Read() ? values : null;
        }
        catch (Exception e) when (e is JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    public static void Bind(Connection connection, sqlite3_stmt statement, List<object?> values)
    {
        if (sqlite3_bind_parameter_count(statement) is var count && count != values.Count)
            throw new EngineException($"The statement has {count} parameters, but {values.Count} values came with it.");
        for (var index = 1; index <= count; index++)
        {
            switch (values[index - 1])
            {
                case byte[] bytes:
                    connection.Bind(statement, index, bytes);
                    break;
                case string text:
                    connection.Check(sqlite3_bind_text(statement, index, text));
                    break;
                case long integer:
                    connection.Check(sqlite3_bind_int64(statement, index, integer));
                    break;
                case double real:
                    connection.Check(sqlite3_bind_double(statement, index, real));
                    break;
            }
        }
    }

    // Bytes can be sent in no other way, so text that is canonical base64 has to be taken for them (SQL-6).
    private static object TextOrBytes(string text) =>
        text.Length % 4 == 0
        && System.Buffers.Text.Base64.IsValid(text)
        && Convert.FromBase64String(text) is var bytes
        && Convert.ToBase64String(bytes) == text
            ? bytes
            : text;
}
