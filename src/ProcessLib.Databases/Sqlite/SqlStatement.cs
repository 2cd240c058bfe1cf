namespace ProcessLib.Databases;

/// <summary>One statement in the form that the wire needs: its keyword first and alone (SQL-3), and nothing after it (SQL-9).</summary>
internal sealed class SqlStatement
{
    private readonly string _rest;

    private SqlStatement(string keyword, string rest, Blob parameters) => (Keyword, _rest, Parameters) = (keyword, rest, parameters);

    /// <summary>The first word, in upper case.</summary>
    public string Keyword { get; }

    public string Text => Keyword + (_rest.StartsWith(' ') ? "" : " ") + _rest;

    public Blob Parameters { get; }

    /// <summary>Whether the wire takes it only as a query, and so never in a transaction.</summary>
    public bool IsQuery => Keyword is "SELECT" or "VALUES" or "WITH" or "PRAGMA" or "EXPLAIN";

    /// <summary>Splits at the semicolons that end statements, and refuses holes that SQLite would not see.</summary>
    public static List<SqlStatement> Split(Sql sql)
    {
        ArgumentNullException.ThrowIfNull(sql);
        var (text, statements, values) = (sql.Text, new List<SqlStatement>(1), 0);
        for (var at = SkipBlanks(text, 0); at < text.Length; at = SkipBlanks(text, at + 1))
        {
            if (text[at] == ';')
                continue;
            var keyword = Word(text, at);
            if (keyword is "BEGIN" or "COMMIT" or "END" or "ROLLBACK" or "SAVEPOINT" or "RELEASE")
                throw Misuse(sql, "all processes share the database's connection, so use Transact in place of " + keyword + ".");
            var start = at + keyword.Length;
            at = FindEnd(sql, text, start, keyword == "CREATE" && IsTrigger(text, start), out var holes);
            statements.Add(new SqlStatement(keyword, text[start..at].Replace(Sql.Hole, '?'), JsonArray(sql.Values, values, holes)));
            values += holes;
        }

        if (values != sql.Values.Count)
            throw Misuse(
                sql,
                "a hole is inside quotes or a comment. Write name = {name}, or LIKE '%' || {part} || '%', with no quotes round the hole.");
        return statements.Count > 0 ? statements : throw Misuse(sql, "it holds no statement.");
    }

    public static ArgumentException Misuse(Sql sql, string reason) => new("Cannot run `" + sql + "`: " + reason, nameof(sql));

    private static int FindEnd(Sql sql, string text, int at, bool isTrigger, out int holes)
    {
        for (holes = 0; at < text.Length; at++)
        {
            switch (text[at])
            {
                case Sql.Hole:
                    holes++;
                    break;
                case '\'' or '"' or '`' or '[':
                    at = After(text, at + 1, text[at] == '[' ? "]" : text[at].ToString()) - 1;
                    break;
                case '-' or '/':
                    at = Math.Max(at, SkipBlanks(text, at) - 1);
                    break;
                case '?' or ':' or '@':
                    throw Misuse(sql, "put each value in a hole, as in id = {id}, and not in a ?, : or @ parameter.");

                // A trigger's body has semicolons of its own, the last of them before END.
                case ';' when isTrigger:
                    isTrigger = Word(text, SkipBlanks(text, at + 1)) != "END";
                    break;
                case ';':
                    return at;
            }
        }

        return at;
    }

    private static bool IsTrigger(string text, int at)
    {
        var word = Word(text, at = SkipBlanks(text, at));
        return (word is "TEMP" or "TEMPORARY" ? Word(text, SkipBlanks(text, at + word.Length)) : word) == "TRIGGER";
    }

    private static string Word(string text, int start)
    {
        var end = start;
        while (end < text.Length && char.IsAsciiLetter(text[end]))
            end++;
        return text[start..end].ToUpperInvariant();
    }

    /// <summary>Skips white space, comments, and the byte order mark of text from a file.</summary>
    private static int SkipBlanks(string text, int at)
    {
        while (at < text.Length)
        {
            if (text[at] is ' ' or '\t' or '\r' or '\n' or '\f' or '\uFEFF')
                at++;
            else if (text.AsSpan(at) is ['-', '-', ..] or ['/', '*', ..])
                at = After(text, at + 2, text[at] == '-' ? "\n" : "*/");
            else
                break;
        }

        return at;
    }

    private static int After(string text, int from, string closer) =>
        text.IndexOf(closer, from, StringComparison.Ordinal) is >= 0 and var found ? found + closer.Length : text.Length;

    private static Blob JsonArray(List<byte[]> values, int first, int count)
    {
        var json = new MemoryStream();
        json.WriteByte((byte)'[');
        for (var i = 0; i < count; i++)
        {
            if (i > 0)
                json.WriteByte((byte)',');
            json.Write(values[first + i], 0, values[first + i].Length);
        }

        json.WriteByte((byte)']');
        return new Blob(json.GetBuffer().AsMemory(0, (int)json.Length));
    }
}
