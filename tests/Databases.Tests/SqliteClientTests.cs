using System.Numerics;
using System.Text;
using System.Text.Json;
using CsCheck;
using ProcessLib.Eth;

namespace ProcessLib.Databases.Tests;

[Wire]
internal enum Mood
{
    Glad,
    Cross,
}

[Wire]
internal sealed record Row(
    ulong Id,
    long Signed,
    double Ratio,
    bool IsDone,
    string? UserName,
    Guid Token,
    DateTimeOffset SeenAt,
    Mood? Mood,
    Address Friend);

[Wire]
internal sealed record Payment(decimal? Price, DateOnly? Day, TimeOnly? At, BigInteger? Wei, EthAddress? Payer, EthHash? Hash);

public sealed class SqliteClientTests() : DatabaseFixture("sqlite")
{
    [Test]
    public Task Every_kind_of_value_comes_back_as_it_went([Values] bool hasNulls) => With(db =>
    {
        var seen = new DateTimeOffset(2024, 5, 6, 7, 8, 9, TimeSpan.FromHours(2)).AddTicks(1);
        var row = new Row(
            ulong.MaxValue - 1,
            long.MinValue,
            0.1,
            !hasNulls,
            hasNulls ? null : "user1234",
            Guid.NewGuid(),
            seen,
            hasNulls ? null : Mood.Cross,
            Owner.Address);
        db.Execute($"CREATE TABLE r (id INTEGER PRIMARY KEY, signed, ratio, is_done, user_name, token, seen_at, mood, friend)");
        db.Execute($"INSERT INTO r VALUES ({row.Id}, {row.Signed}, {row.Ratio}, {row.IsDone}, {row.UserName}, {row.Token}, {row.SeenAt}, {row.Mood}, {row.Friend})");

        Assert.That(db.QueryFirstOrDefault<Row>($"SELECT * FROM r WHERE id = {row.Id}"), Is.EqualTo(row));
        Assert.That(db.QueryFirstOrDefault<Row>($"SELECT * FROM r WHERE id = {0}"), Is.Null);
        Assert.That(
            db.QueryValue<string>($"SELECT datetime(seen_at) || {' '} || {Mood.Glad} || {(byte)7} FROM r"),
            Is.EqualTo("2024-05-06 05:08:09 Glad7"));
    });

    [Test]
    public Task Money_days_and_Ethereums_values_come_back_as_they_went([Values("", "TEXT")] string type) => With(db =>
    {
        var payer = EthAddress.Parse("0x5aAeb6053F3E94C9b9A09f33669435E7Ef1BeAed");
        Payment[] payments =
        [
            new(19.99m, new(2024, 5, 6), new(7, 8, 9), 5, payer, EthHash.Keccak("a")),
            new(decimal.MaxValue, DateOnly.MaxValue, TimeOnly.MaxValue, BigInteger.Pow(2, 256), EthAddress.Zero, default(EthHash)),
            new(-1m / 3, DateOnly.MinValue, TimeOnly.MinValue, -BigInteger.Pow(10, 19), null, null),
            new(1e20m, null, null, long.MinValue, null, null),
            new(-0.000000000123456789012345m, null, null, null, null, null),
            new(0.000986m, null, null, null, null, null),
            new(null, null, null, null, null, null),
        ];
        db.Execute(Sql.Raw($"CREATE TABLE p (price {type}, day {type}, at {type}, wei {type}, payer {type}, hash {type})"));
        foreach (var (price, day, at, wei, from, hash) in payments)
            db.Execute($"INSERT INTO p VALUES ({price}, {day}, {at}, {wei}, {from}, {hash})");

        Assert.That(db.Query<Payment>($"SELECT * FROM p"), Is.EqualTo(payments));
        Assert.That(
            db.QueryValue<string>($"SELECT price || ' ' || day || ' ' || at || ' ' || payer FROM p WHERE payer IN {new[] { payer }}"),
            Is.EqualTo("19.99 2024-05-06 07:08:09 0x5aaeb6053f3e94c9b9a09f33669435e7ef1beaed"));
        Assert.That(db.QueryValue<int>($"SELECT count(*) FROM p WHERE payer = {payer} AND price = {19.990m}"), Is.EqualTo(1));
        Assert.That(db.QueryValue<Int128>($"SELECT {Int128.MinValue}"), Is.EqualTo(Int128.MinValue));
    });

    [Test]
    public void Any_decimal_comes_back_exactly() => Gen.Select(Gen.Long, Gen.Int[0, 18], Gen.OneOf(Gen.Int[0, 6], Gen.Int[0, 28])).ForEach(
        parts => With(db =>
        {
            var value = parts.Item1 / (long)Math.Pow(10, parts.Item2) * new decimal(1, 0, 0, false, (byte)parts.Item3);
            Assert.That(db.QueryColumn<decimal>($"VALUES ({value}), (CAST({value} AS TEXT))"), Is.EqualTo(new[] { value, value }));
        }).GetAwaiter().GetResult(),
        usualRounds: 200);

    [Test]
    public Task Decimals_compare_and_add_as_numbers([Values("", "DECIMAL(10, 2)", "REAL")] string type) => With(db =>
    {
        db.Execute(Sql.Raw($"CREATE TABLE p (price {type})"));
        db.Execute($"INSERT INTO p VALUES ({10.25m}), ({9.50m}), ({100m})");

        Assert.That(db.QueryColumn<decimal>($"SELECT price FROM p WHERE price > {9.5m} ORDER BY price"), Is.EqualTo(new[] { 10.25m, 100 }));
        Assert.That(db.QueryValue<decimal>($"SELECT sum(price) FROM p HAVING sum(price) > {20.5m}"), Is.EqualTo(119.75m));
    });

    [Test]
    public Task A_column_that_SQLite_stamps_is_read_and_compared() => With(db =>
    {
        db.Execute($"CREATE TABLE log (at DEFAULT CURRENT_TIMESTAMP, day DEFAULT CURRENT_DATE, clock DEFAULT CURRENT_TIME)");
        db.Execute($"INSERT INTO log DEFAULT VALUES");
        var at = db.QueryValue<DateTimeOffset>($"SELECT at FROM log").ToOffset(TimeSpan.FromHours(5));
        var (day, clock) = at.UtcDateTime;

        Assert.That(at.ToUnixTimeSeconds(), Is.EqualTo(db.QueryValue<long>($"SELECT unixepoch(at) FROM log")));
        Assert.That(
            db.QueryValue<int>($"""
                SELECT count(*) FROM log WHERE at = {Sql.Timestamp(at.AddTicks(1))} AND day = {day} AND clock = {clock}
                AND at > {Sql.Timestamp(at - Second)} AND at < {Sql.Timestamp(at + Second)}
                """),
            Is.EqualTo(1));
    });

    [TestCase("2024-05-06 07:08:09", 0)]
    [TestCase("2024-05-06 07:08:09.250", 250)]
    [TestCase("2024-05-06T07:08:09", 0)]
    [TestCase("2024-05-06 09:08:09+02:00", 0)]
    [TestCase("2024-05-06 07:08", -9000)]
    [TestCase("2024-05-06", -25_689_000)]
    public Task A_time_as_SQLite_spells_it_is_read_as_UTC(string text, int milliseconds) => With(db => Assert.That(
        db.QueryValue<DateTimeOffset>($"SELECT {text}"),
        Is.EqualTo(new DateTimeOffset(2024, 5, 6, 7, 8, 9, TimeSpan.Zero).AddMilliseconds(milliseconds))));

    [Test]
    public void SQL_6_any_text_is_stored_as_that_text_and_any_bytes_as_those_bytes() =>
        Gen.Select(
                Gen.OneOfConst("a", "test", "AP8=", "=", "'", "\"", "--", "; DROP TABLE t", "?", "\0", "é", "😀")
                    .Array[0, 4]
                    .Select(string.Concat),
                Gen.Byte.Array[0, 9])
            .ForEach(
            values => With(db =>
            {
                var (text, bytes) = values;
                Assert.That(
                    db.QueryValue<string>($"SELECT typeof({text}) || hex({text})"),
                    Is.EqualTo("text" + Convert.ToHexString(Encoding.UTF8.GetBytes(text))));
                Assert.That(db.QueryValue<string>($"SELECT {text}"), Is.EqualTo(text));
                Assert.That(db.QueryValue<byte[]>($"SELECT {bytes} WHERE typeof({bytes}) = 'blob'"), Is.EqualTo(bytes));
            }).GetAwaiter().GetResult(),
            usualRounds: 100);

    [Test]
    public async Task SQL_6_text_that_Rust_stored_as_a_blob_is_read_and_matched_as_the_docs_say()
    {
        await Do(Write("CREATE TABLE users (name)"));
        await Do(Write("INSERT INTO users VALUES (?)"), """["user1234"]""");

        await With(db =>
        {
            var name = "user1234";
            Assert.That(db.QueryColumn<string>($"SELECT name FROM users WHERE name = {name}"), Is.Empty);
            Assert.That(db.QueryColumn<string>($"SELECT name FROM users WHERE name = {Sql.Untyped(name)}"), Is.EqualTo(new[] { name }));
        });
    }

    [Test]
    public Task Fragments_lists_and_RETURNING_compose() => With(db =>
    {
        db.Execute($"CREATE TABLE t (id INTEGER PRIMARY KEY, name)");
        string[] names = ["a", "b", "test"];
        var ids = names.Select(name => db.QueryValue<long>($"insert into t (name) VALUES ({name}) RETURNING id")).ToList();
        Sql filter = $"id IN {ids} AND name IN {names[1..]}";

        Assert.That(db.QueryColumn<int>($"SELECT id FROM {Sql.Raw("t")} WHERE {filter} AND id > {0}"), Is.EqualTo(new[] { 2, 3 }));
        Assert.That(db.QueryColumn<int>($"SELECT id FROM t WHERE id IN {Array.Empty<int>()}"), Is.Empty);
        db.Execute($"WITH old AS (SELECT {1}) DELETE FROM t WHERE id IN old");
        db.Execute($"PRAGMA user_version = 2;");
        Assert.That(
            (db.QueryValue<int>($"/* ; */ SELECT(count(*))FROM t"), db.QueryValue<int>($"PRAGMA user_version")),
            Is.EqualTo((2, 2)));
    });

    [Test]
    public Task A_script_runs_whole_or_not_at_all([Values("\n", "\r\n")] string newline) => With(db =>
    {
        db.Execute(Sql.Raw("\uFEFF" + """
            -- It's a schema; from a file?
            CREATE TABLE t (id, "a;b" DEFAULT 'it''s; ?');;
            CREATE TABLE [log;] (id);
            create trigger logs AFTER INSERT ON t BEGIN
              INSERT INTO [log;] VALUES (CASE WHEN new.id THEN 4 - 3 END);
              INSERT INTO [log;] VALUES (4 / 2);
            END;
            /* done */
            """.ReplaceLineEndings(newline)));
        db.Execute($"INSERT INTO t (id) VALUES ({1}); INSERT INTO [log;] VALUES ({3})");

        Assert.That(
            () => db.Execute($"DELETE FROM [log;]; INSERT INTO nope VALUES (1)"),
            Throws.TypeOf<DatabaseException>().With.Message.Contain("no such table"));
        Assert.That(db.QueryColumn<int>($"SELECT id FROM [log;]"), Is.EqualTo(new[] { 1, 2, 3 }));
    });

    [Test]
    public Task Misuse_is_refused_with_the_fix() => With(db =>
    {
        var secret = "hunter2";
        (Action Use, string Says)[] cases =
        [
            (() => db.Execute($"DELETE FROM t WHERE name LIKE '%{secret}%'"), "no quotes round the hole"),
            (() => db.Execute($"DELETE FROM t WHERE id = ?"), "in a hole"),
            (() => db.Execute($"BEGIN"), "use Transact"),
            (() => db.Execute($" -- nothing"), "no statement"),
            (() => db.Execute($"SELECT {double.NaN}"), "NaN"),
            (() => db.Transact(transaction => transaction.Execute($"SELECT 1")), "Run it alone"),
            (() => db.QueryColumn<int>($"SELECT 1; SELECT 2"), "one statement"),
            (() => db.QueryColumn<int>($"SELECT 1, 2"), "several columns"),
            (() => db.QueryValue<int>($"SELECT 1 WHERE 0"), "0 rows"),
            (() => db.Query<Seat>($"SELECT {secret} AS room_name, NULL AS number"), "$[0].number"),
            (() => db.QueryValue<byte[]>($"SELECT 'not bytes'"), "BLOB"),
            (() => db.Execute($"INSERT INTO nope VALUES ({secret})"), "no such table: nope"),
        ];
        foreach (var (use, says) in cases)
            Assert.That(() => use(), Throws.Exception.With.Message.Contain(says).And.Message.Not.Contain(secret), says);
    });

    [Test]
    public void SQLites_forms_of_values_are_read_only_from_rows()
    {
        Assert.That(() => Json.Deserialize<bool>("1"u8), Throws.TypeOf<JsonException>());
        Assert.That(() => Json.Deserialize<decimal>("\"1.5\""u8), Throws.TypeOf<JsonException>());
        Assert.That(() => Json.Deserialize<DateTimeOffset>("\"2024-05-06 07:08:09\""u8), Throws.TypeOf<JsonException>());
        Assert.That(() => Json.Deserialize<ulong>("-1"u8), Throws.TypeOf<JsonException>());
        Assert.That(() => Json.Deserialize<byte[]>("\"AP8=\""u8), Throws.TypeOf<JsonException>());
    }

    private Task With(Action<SqliteDatabase> use) => Owner.RunAsync(process => use(process.Sqlite.Open("main")));
}
