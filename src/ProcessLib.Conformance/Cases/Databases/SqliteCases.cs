namespace ProcessLib.Conformance;

internal static class SqliteCases
{
    private const string Rows = "SELECT v FROM t";
    private const string Insert = "INSERT INTO t VALUES (?)";

    public static ConformanceCase[] All =>
    [
        new("SQL-1", "write", "Write runs a statement with its parameters, and answers only Ok.", async t =>
        {
            var db = await Database.Sqlite(t);
            await db.Do("""{"Write":{"statement":"INSERT INTO t VALUES (?2), (?1)","tx_id":null}}""", Ok, "[1,2]", new() { Blob = None });
            await db.Query(Rows, """[{"v":2},{"v":1}]""");
        }),
        new("SQL-2", "query", "Query answers Read, with the rows as the blob.", async t =>
            await (await Database.Sqlite(t)).Do(
                """{"Query":"SELECT ? AS x"}""",
                "\"Read\"",
                "[5]",
                new() { Blob = """[{"x":5}]""", Mime = "application/octet-stream" })),
        new("SQL-3", "first word", "A statement's first word, in any letter case, must be one that its action allows.", async t =>
        {
            var db = await Database.Sqlite(t);
            await db.Query("  select v from t", "[]");
            foreach (var query in new[] { "DELETE FROM t", "SELECT* FROM t", "/* note */ SELECT 1" })
                await db.QueryGives(query, Err("NotAReadKeyword"));
            foreach (var statement in new[] { Rows, "VACUUM;", "WITH x AS (SELECT 1) INSERT INTO t SELECT * FROM x" })
                await db.Write(statement, expected: Err("NotAWriteKeyword"));
        }),
        new("SQL-4", "parameters", "The blob must be a JSON array, which is checked after the first word.", async t =>
        {
            var db = await Database.Sqlite(t);
            foreach (var blob in new[] { "", "{}", "1" })
                await db.QueryGives(Rows, Err("InvalidParameters"), blob);
            await db.QueryGives("DELETE FROM t", Err("NotAReadKeyword"), "{}");
        }),
        new("SQL-5", "values", "Each kind of JSON value is bound as its own SQL type, and arrays and objects are refused.", async t =>
        {
            var db = await Database.Sqlite(t);
            await db.Write("INSERT INTO t VALUES (?), (?), (?), (?), (?), (?)", """[null,true,-9223372036854775807,1.0,"AP8=","x y"]""");
            await db.Query(Rows, """[{"v":null},{"v":1},{"v":-9223372036854775807},{"v":1.0},{"v":"AP8="},{"v":"x y"}]""");
            await db.Query("SELECT group_concat(typeof(v)) AS k FROM t", """[{"k":"null,integer,integer,real,blob,text"}]""");
            await db.Write(Insert, "[[1]]", Err("InvalidParameters"));
        }),
        new(
            "SQL-6",
            "text that looks like base64",
            "A string that is valid base64 is bound as a blob, so it reads back unchanged but does not equal the text.",
            async t =>
            await (await Database.Sqlite(t)).Query(
                "SELECT typeof(?1) AS a, ?1 AS b, ?1 = 'test' AS c",
                """[{"a":"blob","b":"test","c":0}]""",
                """["test"]""")),
        new("SQL-7", "rows", "A row is an object with sorted keys, and of two columns with one name the later wins.", async t =>
            await (await Database.Sqlite(t)).Query("SELECT 1 AS z, 2 AS a, 3 AS z", """[{"a":2,"z":3}]""")),
        new(
            "SQL-8",
            "engine errors",
            "Bad SQL, a wrong count of parameters, text that is not UTF-8 and a write with rows are all RusqliteError.",
            async t =>
        {
            var db = await Database.Sqlite(t);
            await db.QueryGives("SELECT * FROM missing", Database.SqlError);
            await db.QueryGives("SELECT ?", Database.SqlError, "[1,2]");
            await db.QueryGives("SELECT CAST(x'ff' AS TEXT)", Database.SqlError);
            await db.Write("INSERT INTO t VALUES (1) RETURNING v", expected: Database.SqlError);
        }),
        new("SQL-9", "first statement only", "Whatever follows the first statement is ignored.", async t =>
        {
            var db = await Database.Sqlite(t);
            await db.Write("INSERT INTO t VALUES (1); INSERT INTO t VALUES (2)");
            await db.Query(Rows, """[{"v":1}]""");
        }),
        new("SQL-10", "all or nothing", "An error in a queued write shows at the commit, which then makes none of the writes.", async t =>
        {
            var db = await Database.Sqlite(t);
            await db.Begin();
            await db.Write(Insert, "[1]", tx: "<tx>");
            await db.Write("INSERT INTO missing VALUES (1)", tx: "<tx>");
            await db.Commit(Database.SqlError);
            await db.Query(Rows, "[]");
        }),
        new("SQL-11", "engine", "A database has WAL mode, foreign keys, strings in double quotes, JSON, FTS5 and R-tree.", async t =>
        {
            var db = await Database.Sqlite(t);
            await db.Query("PRAGMA journal_mode", """[{"journal_mode":"wal"}]""");
            await db.Write("CREATE TABLE node (id INTEGER PRIMARY KEY, parent REFERENCES node)");
            await db.Write("INSERT INTO node VALUES (1, 2)", expected: Database.SqlError);
            await db.Query("SELECT json_extract('[4]', '$[0]') AS v", """[{"v":4}]""");
            await db.Write("""INSERT INTO t VALUES (\"x\")""");
            await db.Query(Rows, """[{"v":"x"}]""");
            await db.Write("CREATE VIRTUAL TABLE words USING fts5(text)");
            await db.Write("CREATE VIRTUAL TABLE boxes USING rtree(id, low, high)");
        }),
        new("SQL-12", "capabilities enforced", "A process without the database's capabilities can neither read nor write it.", async t =>
        {
            var foreign = await (await Database.Sqlite(t)).Foreigner(t);
            await foreign.QueryGives(Rows, t.Either(Err("NoReadCap"), "\"Read\""));
            await foreign.Write(Insert, "[1]", t.Either(Err("NoWriteCap"), Ok));
        }) { OnHyperdrive = "It can do both." },
        new("SQL-13", "query that writes", "A query that changes data needs the write capability.", async t =>
        {
            var db = await Database.Sqlite(t);
            await db.Write(Insert, "[1]");
            await (await db.Foreigner(t, db.ReadCap)).QueryGives(
                "WITH x AS (SELECT 1) DELETE FROM t",
                t.Either(Err("NoWriteCap"), "\"Read\""));
            await db.Query(Rows, t.Either("""[{"v":1}]""", "[]"));
        }) { OnHyperdrive = "It needs none." },
        new("SQL-13", "other files", "A statement cannot reach any file but its database's.", async t =>
        {
            var db = await Database.Sqlite(t);
            await db.QueryGives("ATTACH '<tag>.db' AS other", Database.SqlError);
            await db.Write("VACUUM INTO '<tag>.db'", expected: Database.SqlError);
        }) { NotOnHyperdrive = "It would leave a file in the node's working directory." },
        new(
            "SQL-14",
            "unknown transaction",
            "Write refuses a transaction that was never begun.",
            async t => await (await Database.Sqlite(t)).Write(Insert, "[1]", t.Either("""{"Err":{"NoTx":7}}""", Ok), tx: "7"))
        {
            OnHyperdrive = "It begins that transaction.",
        },
        new(
            "SQL-15",
            "infinity",
            "An infinite number in a result is null.",
            async t => await (await Database.Sqlite(t)).Query("SELECT 1e999 AS v", """[{"v":null}]"""))
        {
            NotOnHyperdrive = "It would make the service panic.",
        },
    ];
}
