namespace ProcessLib.Databases.Tests;

[TestFixture(false)]
[TestFixture(true)]
public sealed class MigrationTests(bool likeHyperdrive) : NodeFixture
{
    private static readonly Migration Tables = new(1, $"""
        CREATE TABLE people (id INTEGER PRIMARY KEY, name TEXT);
        CREATE TABLE pets (name TEXT, owner INTEGER REFERENCES people ON DELETE CASCADE);
        INSERT INTO people VALUES (1, 'Ann'), (2, 'Bo');
        INSERT INTO pets VALUES ('Rex', 1);
        """);

    private static readonly Migration Column =
        new(2, $"ALTER TABLE people ADD COLUMN age INTEGER DEFAULT 0; UPDATE people SET age = age + 1");

    private static readonly Migration Rebuild = new(3, $"""
        CREATE TABLE new_people (id INTEGER PRIMARY KEY, name TEXT NOT NULL, age INTEGER NOT NULL);
        INSERT INTO new_people SELECT id, name, age + 10 FROM people;
        DROP TABLE people;
        ALTER TABLE new_people RENAME TO people;
        """);

    protected override bool IsLikeHyperdrive => likeHyperdrive;

    [Test]
    public async Task Each_step_runs_once_and_only_new_ones_run_later()
    {
        await In(db => db.Migrate([Tables, Column]));

        Assert.That(await In(db => Describe(db.Migrate([Tables, Column]))), Is.EqualTo("1,2; Ann 1,Bo 1; Rex; 1"));
        Assert.That(await In(db => Describe(db.Migrate([Tables, Column, Rebuild]))), Is.EqualTo("1,2,3; Ann 11,Bo 11; Rex; 1"));
    }

    [Test]
    public async Task A_step_in_CSharp_reads_what_the_last_one_left_and_can_be_awaited()
    {
        var seen = "";
        var app = Test.AddProcess("app", async process =>
        {
            var db = await process.Sqlite.OpenAsync("main");
            await db.MigrateAsync([Tables, Column, new(3, transaction =>
            {
                foreach (var name in db.QueryColumn<string>($"SELECT name FROM people"))
                    transaction.Execute($"UPDATE people SET name = {name + "?"} WHERE name = {name}");
            })]);
            seen = Describe(db);
        });

        Assert.That((await Test.WaitForExitAsync(app.Process)).Error, Is.Null);
        Assert.That(seen, Is.EqualTo("1,2,3; Ann? 1,Bo? 1; Rex; 1"));
    }

    [TestCase("UPDATE people SET age = 9; INSERT INTO nowhere VALUES (1)", "no such table: nowhere")]
    [TestCase("UPDATE people SET age = 9; DELETE FROM people WHERE id = 1", "refers to a missing one")]
    [TestCase("UPDATE people SET age = 9; PRAGMA user_version = 3", "cannot be in a transaction")]
    public async Task A_step_that_fails_leaves_nothing_and_those_before_it_stay(string sql, string reason)
    {
        var error = await In(db => Assert.Throws<DatabaseException>(() => db.Migrate([Tables, Column, new(3, Sql.Raw(sql))]))!.Message);

        Assert.That(error, Does.Contain("step 3 failed, so it stays at version 2").And.Contain(reason));
        Assert.That(await In(Describe), Is.EqualTo("1,2; Ann 1,Bo 1; Rex; 1"));
    }

    [Test]
    public async Task A_newer_database_is_refused_and_left_alone()
    {
        await In(db => db.Migrate([Tables, Column]));

        var error = await In(db => Assert.Throws<DatabaseException>(() => db.Migrate([Tables]))!.Message);

        Assert.That(error, Does.Contain("'main'").And.Contain("it is at version 2, and this program knows only 1"));
        Assert.That(await In(Describe), Is.EqualTo("1,2; Ann 1,Bo 1; Rex; 1"));
    }

    [TestCase(new[] { 0 }, 1)]
    [TestCase(new[] { 1, 3 }, 2)]
    [TestCase(new[] { 1, 2, 2 }, 3)]
    [TestCase(new[] { 2, 1 }, 1)]
    public async Task Steps_that_are_not_numbered_in_order_are_refused_before_any_runs(int[] numbers, int missing)
    {
        Migration[] steps = [.. numbers.Select(number => new Migration(number, $"CREATE TABLE IF NOT EXISTS t (a)"))];

        var error = await In(db => Assert.Throws<ArgumentException>(() => db.Migrate(steps))!.Message);

        Assert.That(error, Does.StartWith($"Step {missing} is missing or out of place."));
        Assert.That(await In(db => db.QueryValue<int>($"SELECT count(*) FROM sqlite_schema")), Is.Zero);
    }

    [TestCase(2, Description = "The other takes the same step first.")]
    [TestCase(1, Description = "The other is older, and turns foreign keys on as it ends.")]
    public async Task Another_process_that_migrates_in_the_middle_of_a_step_does_no_harm(int stepsOfOther)
    {
        Migration[] steps = [Tables, new(2, Swap)];
        var isFirst = true;
        await In(db => db.Migrate([Tables]));

        var after = await In(db => Describe(db.Migrate([Tables, new(2, transaction =>
        {
            if (isFirst)
                In(other => other.Migrate(steps[..stepsOfOther])).GetAwaiter().GetResult();
            isFirst = false;
            Swap(transaction);
        })])));

        Assert.That(after, Is.EqualTo("1,2; Ann 1,Bo 1; Rex; 1"));

        static void Swap(SqliteTransaction transaction) => transaction.Execute($"""
            CREATE TABLE p (id INTEGER PRIMARY KEY, name, age);
            INSERT INTO p SELECT id, name, 1 FROM people; DROP TABLE people; ALTER TABLE p RENAME TO people
            """);
    }

    [Test]
    public async Task Foreign_keys_that_keep_being_turned_on_end_in_an_error_and_not_in_endless_tries()
    {
        var error = await In(db => Assert.Throws<DatabaseException>(
            () => db.Migrate([Tables, Column, new(3, _ => db.Execute($"PRAGMA foreign_keys = ON"))]))!.Message);

        Assert.That(error, Does.Contain("step 3 failed").And.Contain("would not stay off"));
        Assert.That(await In(Describe), Is.EqualTo("1,2; Ann 1,Bo 1; Rex; 1"));
    }

    [Test]
    public async Task A_kill_at_any_point_loses_and_repeats_nothing()
    {
        string[] whole = ["1; Rex", "1,2; Ann 1,Bo 1; Rex", "1,2,3; Ann 11,Bo 11; Rex"];
        HashSet<string> seen = [];

        var points = await KillSwitch.AtEachPointAsync(address => address.Process.Name == "victim", async kill =>
        {
            await using var test = await TestNode.StartAsync(kill.AddTo(likeHyperdrive ? new NodeOptions().LikeHyperdrive() : new()));
            await In(test, db => db.Migrate([Tables]));
            var victim = test.AddProcess("victim", process => { process.Sqlite.Open("main").Migrate([Tables, Column, Rebuild]); });
            await test.WaitForExitAsync(victim.Process);

            seen.Add(await In(test, db => Describe(db)[..^3]));
            Assert.That(await In(test, db => Describe(db.Migrate([Tables, Column, Rebuild]))), Is.EqualTo(whole[2] + "; 1"));
        });

        Assert.That(seen, Is.EquivalentTo(whole));
        Assert.That(points, Is.GreaterThan(40));
    }

    /// <summary>The versions, the people if they have ages yet, the pets, and whether foreign keys are on.</summary>
    private static string Describe(SqliteDatabase db)
    {
        var hasAges = db.QueryValue<bool>($"SELECT count(*) FROM pragma_table_info('people') WHERE name = 'age'");
        Sql[] queries =
        [
            $"SELECT CAST(version AS TEXT) FROM processlib_migrations",
            hasAges ? (Sql)$"SELECT name || ' ' || age FROM people" : $"SELECT name FROM people WHERE 0",
            $"SELECT name FROM pets",
            $"SELECT CAST(foreign_keys AS TEXT) FROM pragma_foreign_keys",
        ];
        return string.Join("; ", queries.Select(query => string.Join(',', db.QueryColumn<string>(query))).Where(part => part != ""));
    }

    private static Task<T> In<T>(TestNode test, Func<SqliteDatabase, T> step) =>
        test.AddProbe($"p{Guid.NewGuid():N}").RunAsync(process => step(process.Sqlite.Open("main")));

    private Task<T> In<T>(Func<SqliteDatabase, T> step) => In(Test, step);
}
