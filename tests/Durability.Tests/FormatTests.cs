using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Time.Testing;

namespace ProcessLib.Durability.Tests;

/// <summary>
/// Homes of released formats must keep opening. Each is in <c>fixtures</c>, with <c>%3A</c> for the colons that Windows refuses.
/// </summary>
public sealed class FormatTests
{
    private const int Version = 2;

    private static readonly string Fixtures = Repository.PathOf("tests/Durability.Tests/fixtures");

    // Logins expire.
    private static readonly DateTimeOffset Then = new(2026, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private TempFolder _home;

    [SetUp]
    public void MakeFolder() => _home = new TempFolder();

    [TearDown]
    public void DeleteFolder() => _home.Dispose();

    [TestCase("format-1")]
    public async Task A_home_of_a_released_format_opens_whole(string format)
    {
        CheckOut(format);
        await using var test = await StartAsync();
        var node = test.Node;

        foreach (var store in Store.All)
            Assert.That(await store.ReadAsync(node), Is.EqualTo(store.Describe(Version)), store.Name);
        Assert.That(test.Prints, Is.Empty);

        Assert.That(node.Identity.NetworkingKey, Is.EqualTo(await File.ReadAllTextAsync(Path.Join(Fixtures, format, "public-key.txt"))));
        Assert.That(
            await GetAppsAsync(node, cookie: await File.ReadAllTextAsync(Path.Join(Fixtures, format, "cookie.txt"))),
            Is.EqualTo("[]"));
        Assert.That(await GetAppsAsync(node, cookie: "none=none"), Does.Contain("password"));
        Assert.That((await node.RunLineAsync("say the alias works")).Error, Is.Null);
        await test.WaitForPrintAsync("the alias works");

        foreach (var store in Store.All)
            Assert.That(
                (await store.WriteAsync(node, Version + 1), await store.ReadAsync(node)),
                Is.EqualTo(((string?)null, store.Describe(Version + 1))));
    }

    [Test]
    public void A_newer_home_is_refused_and_left_as_it_was([Values] bool hasLockFile)
    {
        CheckOut("format-1");
        using (var database = OpenDatabase(_home.Path))
            Execute(database, "PRAGMA user_version = 1000");
        File.WriteAllText(Path.Join(Directory.CreateDirectory(_home.PathOf("vfs-staging")).FullName, "a boot deletes this"), "");
        if (hasLockFile)
            File.WriteAllText(_home.PathOf("node.lock"), "");
        var before = Snapshot();

        Assert.That(StartAsync, Throws.TypeOf<NodeStartException>().With.Message.Contains("has format 1000"));

        Assert.That(Snapshot(), Is.EqualTo(before));
    }

    [Test]
    public void A_newer_format_that_is_only_in_the_log_is_refused_and_the_log_is_kept()
    {
        CheckOut("format-1");
        using var crashed = new TempFolder();
        using (var database = OpenDatabase(_home.Path))
        {
            Execute(database, "PRAGMA user_version = 1000");
            Homes.Copy(_home.Path, crashed.Path);
        }

        string[] files = [crashed.PathOf("node.db"), crashed.PathOf("node.db-wal")];
        var before = Array.ConvertAll(files, file => Payload.Digest(File.ReadAllBytes(file)));

        Assert.That(
            () => Node.StartAsync(new() { Home = crashed.Path }),
            Throws.TypeOf<NodeStartException>().With.Message.Contains("has format 1000"));

        Assert.That(files.Select(file => Payload.Digest(File.ReadAllBytes(file))), Is.EqualTo(before));
    }

    [Test]
    public void A_home_whose_database_was_cut_short_is_refused_and_its_log_is_kept([Values(0, 1, 50)] int length)
    {
        CheckOut("format-1");
        using (var file = File.OpenWrite(_home.PathOf("node.db")))
            file.SetLength(length);
        File.WriteAllText(_home.PathOf("node.db-wal"), "the last writes");

        Assert.That(
            StartAsync,
            Throws.TypeOf<NodeStartException>().With.Message.Contains(_home.PathOf("node.db")).And.Message.Contains("backup"));

        Assert.That(new FileInfo(_home.PathOf("node.db")).Length, Is.EqualTo(length));
        Assert.That(_home.PathOf("node.db-wal"), Does.Exist);
    }

    [Test]
    public async Task A_stored_process_is_forgotten_only_if_its_file_is_gone()
    {
        CheckOut("format-1");
        var (program, state) = (_home.PathOf(Homes.OnDisk("vfs/stores:test.os/pkg/program.txt")), Store.All[0]);
        File.Move(program, program + ".away");
        Directory.CreateDirectory(program);
        await using (var unreadable = await StartAsync())
            await unreadable.WaitForPrintAsync("could not start state:stores:test.os");

        Directory.Delete(program);
        File.Move(program + ".away", program);
        await using (var mended = await StartAsync())
            Assert.That(await state.ReadAsync(mended.Node), Is.EqualTo(state.Describe(Version)));

        File.Delete(program);
        await using var gone = await StartAsync();
        await gone.WaitForPrintAsync("forgot state:stores:test.os");
    }

    [Test]
    public async Task Stored_processes_past_a_lowered_limit_wait_for_a_later_boot()
    {
        CheckOut("format-1");
        await using (var small = await TestNode.StartAsync(Store.OptionsFor(_home.Path) with { Limits = new() { MaxProcesses = 8 } }))
        {
            await small.WaitForPrintAsync("MaxProcesses");
            Assert.That(small.Node.GetProcesses().Keys, Does.Contain(ProcessId.Parse("terminal:terminal:sys")));
        }

        foreach (var (store, found) in await Homes.ReadAfterBootAsync(_home.Path))
            Assert.That(found, Is.EqualTo(store.Describe(Version)));
    }

    [Test]
    [Explicit("Run it once for each new format, and commit what it writes. Never replace a fixture.")]
    public async Task Write_a_fixture_of_the_present_format()
    {
        string key, cookie;
        await using (var test = await StartAsync())
        {
            var node = test.Node;
            await GuestStore.InstallAsync(node);
            foreach (
                var (store, version) in Store.All.SelectMany(store => Enumerable.Range(1, Version), (store, version) => (store, version)))
                Assert.That(await store.WriteAsync(node, version), Is.Null);
            Assert.That((await node.RunLineAsync("alias say echo:terminal:sys")).Error, Is.Null);
            using var http = new HttpClient { BaseAddress = node.HttpUrl };
            using var body = new StringContent($$"""{"password":"{{HttpOptions.DefaultPassword}}"}""");
            using var login = await http.PostAsync(new Uri("/login", UriKind.Relative), body);
            (key, cookie) = (node.Identity.NetworkingKey, login.Headers.GetValues("Set-Cookie").Single().Split(';')[0]);
        }

        // The terminal writes its scripts anew at each boot's first line.
        Directory.Delete(_home.PathOf(Homes.OnDisk("vfs/terminal:sys")), recursive: true);
        string folder;
        using (var database = OpenDatabase(_home.Path))
            folder = Path.Join(Fixtures, $"format-{Execute(database, "PRAGMA user_version")}");
        Assert.That(folder, Does.Not.Exist);
        Homes.Copy(_home.Path, Path.Join(folder, "home"), name => name.Replace(Homes.OnDisk(":"), "%3A", StringComparison.Ordinal));
        await File.WriteAllTextAsync(Path.Join(folder, "public-key.txt"), key);
        await File.WriteAllTextAsync(Path.Join(folder, "cookie.txt"), cookie);
    }

    private static SqliteConnection OpenDatabase(string home)
    {
        var database = new SqliteConnection(
            new SqliteConnectionStringBuilder { DataSource = Path.Join(home, "node.db"), Pooling = false }.ToString());
        database.Open();
        return database;
    }

    private static object? Execute(SqliteConnection database, string sql)
    {
        using var command = new SqliteCommand(sql, database);
        return command.ExecuteScalar();
    }

    /// <summary>Asks for a page that needs a login, once the homepage has bound it.</summary>
    private static async Task<string> GetAppsAsync(Node node, string cookie)
    {
        using var visitor = new WebUser(node);
        await visitor.WaitForAsync("/apps");
        visitor.Http.DefaultRequestHeaders.TryAddWithoutValidation("Cookie", cookie);
        return (await visitor.GetAsync("/apps")).Text;
    }

    private void CheckOut(string format) =>
        Homes.Copy(
            Path.Join(Fixtures, format, "home"),
            _home.Path,
            name => name.Replace("%3A", Homes.OnDisk(":"), StringComparison.Ordinal));

    private Task<TestNode> StartAsync() =>
        TestNode.StartAsync(new FakeTimeProvider(Then), Store.OptionsFor(_home.Path) with { Http = new() { Port = 0 } });

    private List<string> Snapshot() =>
    [
        .. Directory.GetFileSystemEntries(_home.Path, "*", SearchOption.AllDirectories).Append(_home.Path).Order(StringComparer.Ordinal)
            .Select(path =>
                $"{path} {File.GetLastWriteTimeUtc(path).Ticks} {Payload.Digest(File.Exists(path) ? File.ReadAllBytes(path) : null)}"),
    ];
}
