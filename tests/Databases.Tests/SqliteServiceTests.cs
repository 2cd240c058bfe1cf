namespace ProcessLib.Databases.Tests;

public sealed class SqliteServiceTests() : DatabaseFixture("sqlite")
{
    private const string Failed = """{"Err":{"RusqliteError":""";
    private const string Endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) ";

    [SetUp]
    public Task CreateTable() => Do(Write("CREATE TABLE t (id INTEGER PRIMARY KEY, name)"));

    [Test]
    public async Task SQL_1_2_7_rows_are_objects_with_sorted_keys()
    {
        Assert.That(await Rows("SELECT * FROM t"), Is.EqualTo("[]"));
        await Do(Write("INSERT INTO t VALUES (?1, ?2), (2, NULL)"), """[1,"x y"]""");
        var response = await Owner.CallAsync(RequestFor(Query("SELECT name, 0 AS id, id, 3 AS Z FROM t")));

        Assert.That((response.Text, response.Blob!.Mime), Is.EqualTo(("\"Read\"", "application/octet-stream")));
        Assert.That(TextOf(response.Blob), Is.EqualTo("""[{"Z":3,"id":1,"name":"x y"},{"Z":3,"id":2,"name":null}]"""));
    }

    [Test]
    public async Task SQL_3_the_first_word_must_be_in_the_actions_list()
    {
        foreach (var sql in new[] { "", "SELECT*FROM t", "/* */ SELECT 1", "DELETE FROM t" })
            Assert.That(await Send(Query(sql), "bad"), Is.EqualTo(Err("NotAReadKeyword")), sql);
        foreach (var sql in new[] { "VACUUM;", "SELECT 1", "WITH x AS (SELECT 1) DELETE FROM t" })
            Assert.That(await Send(Write(sql), "bad"), Is.EqualTo(Err("NotAWriteKeyword")), sql);
        Assert.That(await Rows(" \n select\t1 AS a"), Is.EqualTo("""[{"a":1}]"""));
    }

    [Test]
    public async Task SQL_4_parameters_are_an_array_of_plain_values(
        [Values("", "1", "{}", "[[1]]", "[{}]", "[1", "[1] 2", "[1e999]", "[\"\\ud800\"]")] string blob) =>
        Assert.That(await Send(Query("SELECT ?"), blob), Is.EqualTo(Err("InvalidParameters")));

    [TestCase("null", "null", "null")]
    [TestCase("true", "integer", "1")]
    [TestCase("-9223372036854775808", "integer", "-9223372036854775808")]
    [TestCase("9007199254740993", "integer", "9007199254740993")]
    [TestCase("1.0", "real", "1.0")]
    [TestCase("1e2", "real", "100.0")]
    [TestCase("\"test\"", "blob", "\"test\"")]
    [TestCase("\"\"", "blob", "\"\"")]
    [TestCase("\"AP8=\"", "blob", "\"AP8=\"")]
    [TestCase("\"AP9=\"", "text", "\"AP9=\"")]
    [TestCase("\"te st   \"", "text", "\"te st   \"")]
    [TestCase("\"é\\u0000<\"", "text", "\"é\\u0000<\"")]
    public async Task SQL_5_6_values_keep_their_types(string parameter, string type, string back) =>
        Assert.That(
            await Send(Query("SELECT typeof(?1) AS t, ?1 AS v"), $"[{parameter}]"),
            Is.EqualTo($$"""[{"t":"{{type}}","v":{{back}}}]"""));

    [Test]
    public async Task SQL_8_failures_are_the_engines()
    {
        foreach (
            var action in new[]
            {
                Query("SELECT nope"),
                Query("SELECT ?"),
                Query("SELECT CAST(x'ff' AS TEXT)"),
                Write("INSERT INTO t VALUES (1, 1) RETURNING id"),
            })
            Assert.That(await Send(action), Does.StartWith(Failed), action);
    }

    [Test]
    public async Task SQL_9_only_the_first_statement_runs()
    {
        await Do(Write("INSERT INTO t VALUES (1, 1); DROP TABLE t"));
        Assert.That(await Ids(), Is.EqualTo("1"));
    }

    [Test]
    public async Task SQL_10_one_failure_undoes_the_whole_commit(
        [Values(
            "INSERT INTO nope VALUES (1)",
            "INSERT OR FAIL INTO t VALUES (2, 2), (1, 1)",
            "INSERT OR ROLLBACK INTO t VALUES (1, 1)",
            "COMMIT",
            "RELEASE \"processlib request\"")]
        string bad)
    {
        var id = await Begin();
        await Do(Write("INSERT INTO t VALUES (1, 1)", id));
        await Do(Write(bad, id));

        Assert.That(await Send(Commit(id)), Does.StartWith(Failed));
        Assert.That((await Ids(), await Send(Commit(id))), Is.EqualTo(("", NoTx(id))));
    }

    [Test]
    public async Task SQL_11_foreign_keys_WAL_and_the_usual_modules_are_on()
    {
        await Do(Write("CREATE TABLE child (parent REFERENCES t)"));
        await Do(Write("CREATE VIRTUAL TABLE words USING fts5(body)"));
        await Do(Write("CREATE VIRTUAL TABLE boxes USING rtree(id, low, high)"));
        await Do(Write("INSERT INTO words VALUES ('red fox')"));
        await Do(Write("INSERT INTO boxes VALUES (1, 0, 1)"));
        await Do(Write("ALTER TABLE t ADD COLUMN more DEFAULT 1 CHECK (more > 0)"));
        await Do(Write("VACUUM"));
        var reader = Stranger("read");

        Assert.That(await Send(Write("INSERT INTO child VALUES (9)")), Does.Contain("FOREIGN KEY"));
        Assert.That(
            await Rows("SELECT body, '[5]' ->> 0 AS j, id FROM words('fox'), boxes", reader),
            Is.EqualTo("""[{"body":"red fox","id":1,"j":5}]"""));
        Assert.That(await Rows("PRAGMA journal_mode = OFF"), Is.EqualTo("[]"));
        Assert.That(await Rows("PRAGMA journal_mode"), Is.EqualTo("""[{"journal_mode":"wal"}]"""));
    }

    [TestCase("WITH x AS (SELECT 1) DELETE FROM t")]
    [TestCase("PRAGMA user_version = 3")]
    [TestCase("PRAGMA foreign_keys = OFF")]
    [TestCase("ANALYZE t")]
    [TestCase("BEGIN")]
    public async Task SQL_13_a_query_that_changes_anything_needs_write(string sql)
    {
        await Do(Write("INSERT INTO t VALUES (1, 1)"));
        var reader = Stranger("read");

        Assert.That(await Rows(sql, reader), Is.EqualTo(Err("NoWriteCap")));
        Assert.That(
            await Rows(
                "WITH x AS (SELECT 1) SELECT id, foreign_keys, user_version FROM t, pragma_foreign_keys, pragma_user_version",
                reader),
            Is.EqualTo("""[{"foreign_keys":1,"id":1,"user_version":0}]"""));
        Assert.That(await Rows(sql), Is.EqualTo("[]"));
    }

    [Test]
    public async Task SQL_13_no_statement_reaches_another_file_or_the_hosts_settings()
    {
        var file = Path.Join(Node.Home, "other.db");
        string[] actions =
        [
            Query($"ATTACH '{file}' AS o"),
            Query($"ATTACH '' || '{file}' AS o"),
            Query("ATTACH ':memory:' AS o"),
            Write($"VACUUM INTO '{file}'"),
            Query("PRAGMA database_list"), Query("SELECT file FROM pragma_database_list"), Query("PRAGMA writable_schema = ON"),
            Query("PRAGMA hard_heap_limit = 1000000000000"), Query("SELECT fts3_tokenizer('simple')"),
        ];
        foreach (var action in actions)
            Assert.That(await Send(action), Does.StartWith(Failed).And.Match("cannot reach|not available"), action);
        Assert.That(file, Does.Not.Exist);
    }

    [Test]
    public async Task SQL_15_an_infinity_is_null() => Assert.That(await Rows("SELECT 1e999 AS v"), Is.EqualTo("""[{"v":null}]"""));

    [Test]
    public async Task A_transaction_begun_in_SQL_keeps_other_writers_out_and_ends_with_its_process()
    {
        var holder = Stranger("read", "write");
        await Rows("BEGIN", holder);
        await Do(Write("INSERT INTO t VALUES (1, 1)"), from: holder);
        await Do(Write("COMMIT"), from: holder);
        await Rows("BEGIN", holder);
        await Do(Write("INSERT INTO t VALUES (2, 2)"), from: holder);

        foreach (var action in new[] { Write("INSERT INTO t VALUES (3, 3)"), Write("COMMIT"), Query("WITH x AS (SELECT 1) DELETE FROM t") })
            Assert.That(await Send(action), Does.Contain("locked"), action);
        Node.Kill(holder.Address.Process);
        await Test.WaitForExitAsync(holder.Address.Process);
        await Do(Write("INSERT INTO t VALUES (4, 4)"));
        Assert.That(await Ids(), Is.EqualTo("1,4"));
    }

    [Test]
    public async Task A_runaway_statement_holds_up_no_other_database_and_is_cancelled_at_its_timeout()
    {
        await RebootWith(new() { Limits = new() { MaxQueryTime = TimeSpan.MaxValue } });
        await CreateTable();
        var other = Test.AddProbe("other:app:pub.os");
        await Owner.SendAsync(RequestFor(Write($"INSERT INTO t {Endless} SELECT i, 0 FROM n WHERE i < 3 OR i < 0")));
        await Do("Open", db: "second", from: other);
        Assert.That(await Send(Query("SELECT 1 AS a"), db: "second", from: other), Is.EqualTo("""[{"a":1}]"""));

        await AdvanceUntilFree(5 * Second);

        Assert.That(await Ids(), Is.Empty);
    }

    [Test]
    public async Task A_statement_with_no_timeout_is_cancelled_at_the_nodes_limit_or_as_it_stops()
    {
        var runaway = RequestFor(Query(Endless + "SELECT count(*) FROM n")) with { Timeout = null };
        await Owner.SendAsync(runaway);
        Assert.That((await AdvanceUntilFree(new NodeLimits().MaxQueryTime)).Text, Is.EqualTo(Ok));

        await Owner.SendAsync(runaway);
        await Node.DisposeAsync();
        Assert.That(Test.Prints, Is.Empty);
    }

    [Test]
    public async Task Results_and_values_are_bounded_and_a_write_whose_rows_are_refused_is_undone()
    {
        await RebootWith(new() { Limits = new() { MaxQueryResultBytes = 10_000 } });
        await CreateTable();
        foreach (
            var sql in new[]
            {
                Endless + "SELECT i FROM n",
                "SELECT zeroblob(20000)",
                Endless + "INSERT INTO t SELECT i, 0 FROM n LIMIT 5000 RETURNING id",
            })
            Assert.That(await Rows(sql), Does.StartWith(Failed).And.Contain("MaxQueryResultBytes"), sql);

        Assert.That(await Ids(), Is.Empty);
    }

    [Test]
    public async Task A_statement_ends_with_its_process([Values] bool writes, [Values] bool isAwaited)
    {
        var runaway = RequestFor(
            writes ? Write($"INSERT INTO t {Endless} SELECT i, 0 FROM n WHERE i < 3 OR i < 0") : Query(Endless + "SELECT count(*) FROM n"));
        await Owner.SendAsync(isAwaited ? runaway : runaway with { Timeout = null });
        await Owner.SendAsync(runaway);
        await Do("Open", db: "second", from: Test.AddProbe("other:app:pub.os"));

        Node.Kill(Owner.Address.Process);
        var successor = Test.AddProbe("main:app:pub.os");

        await Do("Open", from: successor);
        Assert.That(await Rows("SELECT * FROM t", from: successor), Is.EqualTo("[]"));
    }

    [Test]
    public async Task A_long_write_outlives_a_process_that_sent_it_and_returned()
    {
        var sender = Test.AddProcess(
            "once:app:pub.os",
            process => process.Send(RequestFor(Write($"INSERT INTO t {Endless} SELECT i, 0 FROM n LIMIT 50000")) with { Timeout = null }),
            definition => definition with { Capabilities = [.. definition.Capabilities, new(Service, ParamsOf("write"))] });
        await Test.WaitForExitAsync(sender.Process);
        await Test.WaitUntilIdleAsync();

        Assert.That(await Rows("SELECT count(*) AS n FROM t"), Is.EqualTo("""[{"n":50000}]"""));
    }

    [Test]
    public async Task Text_in_double_quotes_is_a_string_where_it_names_no_column()
    {
        await Do(Write("""CREATE TABLE d (a DEFAULT "none", b CHECK (b <> "bad"))"""));
        await Do(Write("""insert into d (b) values("x")"""));

        Assert.That(await Rows("""SELECT "a", b FROM d WHERE b = "x" """), Is.EqualTo("""[{"a":"none","b":"x"}]"""));
    }

    [Test]
    public async Task Flushes_reach_the_medium_on_macOS_too([Values] bool flushToDisk)
    {
        await RebootWith(new() { FlushToDisk = flushToDisk });

        Assert.That(await Rows("PRAGMA fullfsync"), Is.EqualTo($$"""[{"fullfsync":{{(flushToDisk ? 1 : 0)}}}]"""));
        Assert.That(await Rows("PRAGMA checkpoint_fullfsync"), Is.EqualTo("""[{"checkpoint_fullfsync":1}]"""));
        Assert.That(Node.Database.Query("PRAGMA fullfsync", row => row.GetBoolean(0)), Is.EqualTo(new[] { flushToDisk }));
    }

    /// <summary>An endless statement is never idle, and its time starts only when the service takes it up.</summary>
    private async Task<IncomingResponse> AdvanceUntilFree(TimeSpan step)
    {
        var next = Owner.CallAsync(RequestFor("Open") with { Timeout = Timeout.InfiniteTimeSpan });
        while (await Task.WhenAny(next, Task.Delay(20)) != next)
            Test.Clock.Advance(step);
        return await next;
    }

    private Task<string> Rows(string sql, Probe? from = null) => Send(Query(sql), from: from);

    private async Task<string> Ids() =>
        (await Rows("SELECT coalesce(group_concat(id), '') AS v FROM t"))["[{\"v\":\"".Length..^"\"}]".Length];
}
