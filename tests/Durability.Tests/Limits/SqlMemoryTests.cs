using ProcessLib.Databases;
using static SQLitePCL.raw;

namespace ProcessLib.Durability.Tests;

public sealed class SqlMemoryTests : LimitFixture
{
    // Twenty values of a megabyte, all alive at once.
    private static readonly Sql Wide = Sql.Raw($"SELECT length(max({string.Join(", ", Enumerable.Repeat("randomblob(1000000)", 20))}))");

    private static readonly NodeLimits Tight = new() { MaxSqliteMemoryBytes = 8 << 20 };

    [Test]
    public async Task A_statement_that_takes_too_much_fails_and_other_nodes_keep_their_own_limit()
    {
        await LimitTo(Tight);
        await using var other = await TestNode.StartAsync();
        var probe = Test.AddProbe("a");

        Assert.That(() => Query(probe, Wide), Throws.TypeOf<DatabaseException>().With.Message.Contains("MaxSqliteMemoryBytes"));

        Assert.That(await Query(probe, $"SELECT 1"), Is.EqualTo(1));
        Assert.That(await Query(other.AddProbe("a"), Wide), Is.EqualTo(1_000_000));
    }

    [Test]
    public async Task The_program_keeps_its_settings_and_its_memory_is_not_counted([Values(0, 1L << 40)] long own)
    {
        await LimitTo(Tight);
        sqlite3_hard_heap_limit64(own);
        sqlite3_soft_heap_limit64(own / 2);
        sqlite3_open(":memory:", out var database);
        try
        {
            Assert.That(await Query(Test.AddProbe("before"), $"SELECT 1"), Is.EqualTo(1));
            Assert.That(sqlite3_exec(database, "CREATE TABLE t AS SELECT zeroblob(20000000)"), Is.EqualTo(SQLITE_OK));

            Assert.That(await Query(Test.AddProbe("after"), $"SELECT length(randomblob(1000000))"), Is.EqualTo(1_000_000));
            Assert.That((sqlite3_hard_heap_limit64(-1), sqlite3_soft_heap_limit64(-1)), Is.EqualTo((own, own / 2)));
        }
        finally
        {
            database.Dispose();
            sqlite3_hard_heap_limit64(0);
        }
    }

    [Test]
    public void A_schema_cannot_grow_without_end()
    {
        var text = new string('x', 4_000_000);
        var creating = Test.AddProbe("a").RunAsync(process =>
        {
            for (var i = 0; i < 12; i++)
                process.Sqlite.Open("db").Execute(Sql.Raw($"CREATE TABLE t{i} (a DEFAULT '{text}')"));
        });

        Assert.That(() => creating, Throws.TypeOf<DatabaseException>().With.Message.Contains("schema takes over 32 MiB"));
    }

    private static Task<long> Query(Probe probe, Sql sql) => probe.RunAsync(process => process.Sqlite.Open("db").QueryValue<long>(sql));
}
