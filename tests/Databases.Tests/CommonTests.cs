namespace ProcessLib.Databases.Tests;

/// <summary>The DB rules, for both services. Each stores one text under a number.</summary>
[TestFixture("kv")]
[TestFixture("sqlite")]
public sealed class CommonTests(string service) : DatabaseFixture(service)
{
    private bool IsKv => Service.Process.Name == "kv";

    [Test]
    public async Task DB_1_11_a_bad_envelope_or_the_other_services_action_is_malformed()
    {
        Assert.That(
            (await Owner.CallAsync(Ask(Service, """{"package_id":"app:pub.os","db":"main","action":"Open"}"""))).Text,
            Is.EqualTo(Err("MalformedRequest")));
        Assert.That(await Send(IsKv ? Query("SELECT 1") : """{"Get":[1]}"""), Is.EqualTo(Err("MalformedRequest")));
    }

    [Test]
    public async Task DB_2_a_private_process_must_grant_the_service_messaging()
    {
        var hermit = Test.AddProbe("hermit:app:pub.os", Bare);
        hermit.Allow(Service);
        var opening = hermit.RunAsync(process => IsKv ? (Database)process.KeyValue.OpenRaw("main") : process.Sqlite.Open("main"));
        await Test.WaitForPrintAsync("hermit:app:pub.os");
        Test.Clock.Advance(30 * Second);

        Assert.That(
            Assert.ThrowsAsync<DatabaseException>(() => opening).Message,
            Does.Contain($"requests and grants \"{Service.Process}\""));
    }

    [Test]
    public async Task DB_3_only_a_success_echoes_metadata()
    {
        Assert.That((await Owner.CallAsync(RequestFor("Open") with { Metadata = "m" })).Metadata, Is.EqualTo("m"));
        Assert.That((await Owner.CallAsync(RequestFor(Commit(1)) with { Metadata = "m" })).Metadata, Is.Null);
    }

    [Test]
    public async Task DB_4_5_opening_grants_the_caller_alone()
    {
        var held = (await Owner.RunAsync(process => process.GetCapabilities())).Where(capability => capability.Issuer == Service);

        Assert.That(
            held.Select(capability => capability.Params),
            Is.EquivalentTo(new[] { "\"messaging\"", ParamsOf("read"), ParamsOf("write") }));
        Assert.That(await Get(1, from: Test.AddProbe("sibling:app:pub.os")), Is.EqualTo(Err("NoReadCap")));
        foreach (var action in new[] { "Open", "RemoveDb" })
            Assert.That(
                await Send(action, from: Stranger("read", "write", action.ToLowerInvariant())),
                Is.EqualTo(Err("MismatchingPackageId")));
    }

    [Test]
    public async Task DB_6_SQL_12_reading_and_writing_need_their_own_capabilities()
    {
        await Prepare();
        var (reader, writer) = (Stranger("read"), Stranger("write"));

        Assert.That(await Put(1, "x", from: writer), Is.EqualTo(Ok));
        Assert.That(await Get(1, from: reader), Is.EqualTo("x"));
        Assert.That(await Get(1, from: writer), Is.EqualTo(Err("NoReadCap")));
        Assert.That(await Get(1, db: "second", from: reader), Is.EqualTo(Err("NoReadCap")));
        Assert.That(await Put(1, "y", from: reader), Is.EqualTo(Err("NoWriteCap")));
        foreach (var action in new[] { "BeginTx", Commit(await Begin()) })
            Assert.That(await Send(action, from: reader), Is.EqualTo(Err("NoWriteCap")));
    }

    [Test]
    public async Task DB_7_idle_connections_are_bounded_and_closed_unseen()
    {
        await RebootWith(new() { Limits = new() { MaxOpenDatabases = 2 } });
        string[] names = ["a", "A", "con", "é:*?", new('n', 255)];
        foreach (var name in names)
        {
            await Prepare(name);
            await Put(1, name, db: name);
        }

        foreach (var name in names)
            Assert.That(await Get(1, db: name), Is.EqualTo(name));
        DatabaseService running = IsKv ? Node.Services.Find<KeyValueService>()! : Node.Services.Find<SqliteService>()!;
        Assert.That(running.Pool.OpenCount, Is.EqualTo(2));
    }

    [Test]
    public async Task DB_8_13_removing_empties_the_database_and_drops_its_transactions()
    {
        await Prepare();
        await Put(1, "x");
        var id = await Begin();
        await Do("RemoveDb", from: Test.AddProbe("sibling:app:pub.os"));
        await Do("RemoveDb");

        Assert.That(await Get(1), IsKv ? Is.Null : Does.Contain("no such table"));
        Assert.That(await Send(Commit(id)), Is.EqualTo(NoTx(id)));
        Assert.That(await Send("RemoveDb", db: "never"), Does.StartWith("""{"Err":{"IOError":"""));
    }

    [Test]
    public async Task DB_9_10_queued_writes_are_unseen_until_the_commit_spends_the_id()
    {
        await Prepare();
        var id = await Begin();
        foreach (var text in new[] { "first", "second" })
            Assert.That(await Put(1, text, id), Is.EqualTo(Ok));
        Assert.That(await Get(1), Is.Null);
        await Do(Commit(id));

        Assert.That(await Get(1), Is.EqualTo("second"));
        Assert.That((await Send(Commit(id)), await Put(1, "x", id)), Is.EqualTo((NoTx(id), NoTx(id))));
        Assert.That(await Put(1, "x", ulong.MaxValue), Is.EqualTo("""{"Err":{"NoTx":18446744073709551615}}"""));
    }

    [Test]
    public async Task DB_12_a_name_cannot_be_a_path([Values("", ".", "..", "../x", "/x", "a\\b", "a\0")] string name) =>
        Assert.That(await Send("Open", db: name), Is.EqualTo(Err("MalformedRequest")));

    [Test]
    public async Task DB_13_a_transaction_belongs_to_its_database_and_ends_with_its_creator()
    {
        await Prepare();
        await Prepare("second");
        var creator = Stranger("write");
        var id = await Begin(from: creator);

        Assert.That((await Put(1, "x", id, "second"), await Send(Commit(id), db: "second")), Is.EqualTo((NoTx(id), NoTx(id))));
        Assert.That(await Put(1, "x", id), Is.EqualTo(Ok));
        Node.Kill(creator.Address.Process);
        await Test.WaitForExitAsync(creator.Address.Process);
        Assert.That(await Send(Commit(id)), Is.EqualTo(NoTx(id)));
    }

    [Test]
    public async Task DB_14_requests_sent_without_waiting_take_effect_in_order()
    {
        await Prepare();
        foreach (var i in Enumerable.Range(0, 30))
            await Owner.SendAsync(PutRequest(1, i % 10 == 8 ? new string('!', 2 << 20) : $"v{i}") with { Timeout = null });

        Assert.That(await Get(1), Is.EqualTo("v29"));
    }

    [Test]
    public async Task Transactions_are_bounded_in_number_and_size()
    {
        await RebootWith(new() { Limits = new() { MaxOpenTransactions = 2, MaxTransactionBytes = 5000 } });
        await Prepare();
        var (oldest, large, last) = (await Begin(), await Begin(), await Begin());
        await Put(1, "x", large);

        Assert.That(await Put(2, new string('!', 5000), large), Does.Contain("MaxTransactionBytes"));
        Assert.That(
            (await Send(Commit(oldest)), await Send(Commit(large)), await Send(Commit(last))),
            Is.EqualTo((NoTx(oldest), NoTx(large), Ok)));
        Assert.That(await Get(1), Is.Null);
        Assert.That(Test.Prints.Select(print => print.Text), Has.One.Contains("MaxOpenTransactions"));
    }

    [Test]
    public async Task Transactions_past_the_limit_wait_their_turn_and_one_that_is_cancelled_or_fails_holds_up_none()
    {
        await RebootWith(new() { Limits = new() { MaxOpenTransactions = 2, MaxTransactionBytes = 5000 } });
        await Prepare();
        using var cancel = new CancellationTokenSource();
        var outcomes = new TaskCompletionSource<TaskStatus[]>();

        Test.AddProcess("many:app:pub.os", async process =>
        {
            var (keys, rows) = (process.KeyValue.OpenRaw("main"), process.Sqlite.Open("main"));
            Task Add(int key, string text, CancellationToken token) => IsKv
                ? keys.TransactAsync(writes => writes.Set([(byte)key], System.Text.Encoding.UTF8.GetBytes(text)), token)
                : rows.TransactAsync(writes => writes.Execute($"REPLACE INTO t VALUES ({key}, {text})"), token);
            var all = Enumerable.Range(0, 300)
                .Select(i => Add(i % 100, i == 9 ? new('!', 9000) : $"v{i}", i is 0 or 5 ? cancel.Token : default))
                .ToList();
            cancel.Cancel();
            await Task.WhenAny(Task.WhenAll(all));
            outcomes.SetResult([.. all.Select(task => task.Status)]);
        });

        Assert.That(
            (await outcomes.Task.WaitAsync(Test.Patience)).Index().Where(outcome => outcome.Item != TaskStatus.RanToCompletion),
            Is.EqualTo(new[] { (0, TaskStatus.Canceled), (5, TaskStatus.Canceled), (9, TaskStatus.Faulted) }));
        Assert.That((await Get(0), await Get(99)), Is.EqualTo(("v200", "v299")));
    }

    [Test]
    public async Task The_log_does_not_stay_past_the_packages_limit_after_a_failure_a_filling_or_an_emptying()
    {
        const int limit = 4 << 20;
        await RebootWith(new() { Limits = new() { MaxPackageDatabaseBytes = limit } });
        await Prepare();
        var folder = new DirectoryInfo(Path.Join(Node.Home, Service.Process.Name));
        long OnDisk() => folder.GetFiles("*", SearchOption.AllDirectories).Sum(file => file.Length);

        Assert.That(await Put(1, new string('!', 2 * limit)), Does.Contain("full"));
        Assert.That(OnDisk(), Is.LessThan(limit / 4));

        foreach (var key in Enumerable.Range(0, 250))
            Assert.That(await Put(key, new string('!', 14_000)), Is.EqualTo(Ok));
        Assert.That(OnDisk(), Is.LessThan(limit));

        var id = await Begin();
        foreach (var key in Enumerable.Range(0, 250))
            await Do(IsKv ? $$$"""{"Delete":{"key":[{{{key}}}],"tx_id":{{{id}}}}}""" : Write($"DELETE FROM t WHERE k = {key}", id));
        await Do(Commit(id));
        Assert.That(OnDisk(), Is.LessThan(limit));
    }

    [Test]
    public async Task A_file_that_was_cut_short_is_refused_by_name_until_it_is_cleared([Values(0, 1, 4096)] int length)
    {
        using var home = new TempFolder();
        var options = new NodeOptions { Home = home.Path };
        await RebootWith(options);
        await Prepare();
        await Put(1, "x");
        var file = await CutShortAsync(home, length);
        await Reboot(options);
        var owner = Test.AddProbe("main:app:pub.os");

        var answer = await Send("Open", from: owner);

        Assert.That(answer, Does.Contain(Path.GetFileName(file)).And.Contain("backup").And.Not.Contain(home.Path));
        Assert.That(new FileInfo(file).Length, Is.EqualTo(length));
        await Do("RemoveDb", from: owner);
        await RebootWith(options);
        await Prepare();
        Assert.That(await Get(1), Is.Null);
    }

    [Test]
    public async Task A_database_that_the_first_release_cleared_opens_empty()
    {
        using var home = new TempFolder();
        var options = new NodeOptions { Home = home.Path };
        await RebootWith(options);
        await CutShortAsync(home, 0);

        // That release cleared a database by emptying its file, and kept nothing beside the packages' folders.
        Array.ForEach(Directory.GetFiles(home.PathOf(Service.Process.Name)), File.Delete);
        await RebootWith(options);

        await Prepare();
        Assert.That((await Put(1, "x"), await Get(1)), Is.EqualTo((Ok, "x")));
    }

    [Test]
    public async Task A_packages_databases_share_one_limit_and_a_full_one_loses_nothing()
    {
        using var home = new TempFolder();
        var options = new NodeOptions { Home = home.Path, FlushToDisk = true, Limits = new() { MaxPackageDatabaseBytes = 500_000 } };
        var large = new string('!', 300_000);
        await RebootWith(options);
        await Prepare();
        await Prepare("second");
        Assert.That(await Put(1, large), Is.EqualTo(Ok));
        await RebootWith(options);
        await Do("Open", db: "second");
        var id = await Begin("second");
        await Put(1, "small", id, "second");
        await Put(2, large, id, "second");

        Assert.That(
            await Send(Commit(id), db: "second"),
            Does.StartWith(IsKv ? """{"Err":{"RocksDBError":""" : """{"Err":{"RusqliteError":""").And.Contain("MaxPackageDatabaseBytes"));
        Assert.That(await Send("Open", db: "third"), Does.Contain("MaxPackageDatabaseBytes"));
        Assert.That((await Get(1, "second"), await Get(1)), Is.EqualTo(((string?)null, large)));
        await Do("RemoveDb");
        Assert.That(await Put(2, large, db: "second"), Is.EqualTo(Ok));
    }

    private async Task<string> CutShortAsync(TempFolder home, int length)
    {
        await Node.DisposeAsync();
        var path = Directory.GetFiles(home.PathOf(Service.Process.Name), "*.db", SearchOption.AllDirectories).Single();
        using var file = File.OpenWrite(path);
        file.SetLength(length);
        return path;
    }

    private async Task Prepare(string db = "main")
    {
        await Do("Open", db: db);
        if (!IsKv)
            await Do(Write("CREATE TABLE t (k PRIMARY KEY, v)"), db: db);
    }

    private Request PutRequest(int key, string text, ulong? id = null, string db = "main") => IsKv
        ? RequestFor($$$"""{"Set":{"key":[{{{key}}}],"tx_id":{{{id?.ToString() ?? "null"}}}}}""", text, db)
        : RequestFor(Write("REPLACE INTO t VALUES (?, ?)", id), $"[{key},\"{text}\"]", db);

    private async Task<string> Put(int key, string text, ulong? id = null, string db = "main", Probe? from = null) =>
        (await (from ?? Owner).CallAsync(PutRequest(key, text, id, db))).Text;

    /// <summary>The text, null if there is none, or the body of an error.</summary>
    private async Task<string?> Get(int key, string db = "main", Probe? from = null) =>
        await Send(IsKv ? $$"""{"Get":[{{key}}]}""" : Query($"SELECT v FROM t WHERE k = {key}"), db: db, from: from) switch
        {
            "[]" or """{"Err":"KeyNotFound"}""" => null,
            ['[', ..] rows => rows["[{\"v\":\"".Length..^"\"}]".Length],
            var other => other,
        };
}
