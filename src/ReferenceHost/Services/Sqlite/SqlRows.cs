using System.Buffers;
using System.Text;
using System.Text.Unicode;
using SQLitePCL;
using static SQLitePCL.raw;

namespace ProcessLib.ReferenceHost;

/// <summary>Writes a statement's rows as JSON (SQL-7), and stops before they pass a size.</summary>
internal sealed class SqlRows(long room)
{
    private static readonly Comparer<byte[]> ByBytes = Comparer<byte[]>.Create(
        static (left, right) => left.AsSpan().SequenceCompareTo(right));

    private readonly ArrayBufferWriter<byte> _json = new();

    public ReadOnlyMemory<byte> Written => _json.WrittenMemory;

    public void Read(Connection connection, sqlite3_stmt statement)
    {
        (byte[] Lead, int Index)[]? columns = null;
        Add("["u8);
        while (connection.Step(statement))
        {
            Add(columns is null ? "{"u8 : ",{"u8);
            foreach (var (lead, index) in columns ??= Columns(statement))
            {
                Add(lead);
                AddValue(statement, index);
            }

            Add("}"u8);
        }

        Add("]"u8);
    }

    /// <summary>
    /// Sorted as Rust sorts strings, each with the JSON that comes before its value. Of two with one name, the later wins.
    /// </summary>
    private (byte[] Lead, int Index)[] Columns(sqlite3_stmt statement)
    {
        var columns = new SortedDictionary<byte[], int>(ByBytes);
        for (long index = 0, size = 0; index < sqlite3_column_count(statement); index++)
        {
            var name = Encoding.UTF8.GetBytes(sqlite3_column_name(statement, (int)index).utf8_to_string() ?? "");
            Require(size += ServiceReplies.JsonLength(name));
            columns[name] = (int)index;
        }

        return [.. columns.Select((column, i) => ((byte[])[.. i == 0 ? [] : ","u8, .. Quote(column.Key), (byte)':'], column.Value))];
    }

    private static byte[] Quote(ReadOnlySpan<byte> text) => Json.Serialize(Encoding.UTF8.GetString(text));

    private void AddValue(sqlite3_stmt statement, int index)
    {
        switch (sqlite3_column_type(statement, index))
        {
            case SQLITE_INTEGER:
                Add(Json.Serialize(sqlite3_column_int64(statement, index)));
                break;
            case SQLITE_FLOAT:
                // An infinity comes out as null (SQL-15).
                Add(Json.Serialize(sqlite3_column_double(statement, index)));
                break;
            case SQLITE_TEXT:
                var text = sqlite3_column_blob(statement, index);
                Require(ServiceReplies.JsonLength(text));
                Add(
                    Utf8.IsValid(text)
                        ? Quote(text)
                        : throw new EngineException($"The text in column {index + 1} is not UTF-8. Cast it to BLOB."));
                break;
            case SQLITE_BLOB:
                var bytes = sqlite3_column_blob(statement, index);
                Require(bytes.Length / 3 * 4L);
                Add(Json.Serialize(Convert.ToBase64String(bytes)));
                break;
            default:
                Add("null"u8);
                break;
        }
    }

    private void Add(ReadOnlySpan<byte> json)
    {
        Require(json.Length);
        _json.Write(json);
    }

    private void Require(long bytes)
    {
        if (_json.WrittenCount + bytes > room)
            throw new EngineException(
                $"The result is larger than {room} bytes (NodeLimits.MaxQueryResultBytes). Read it in parts, with LIMIT.");
    }
}
