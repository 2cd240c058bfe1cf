using System.Formats.Tar;
using System.IO.Compression;
using Microsoft.Data.Sqlite;

namespace ProcessLib.Durability.Tests;

/// <summary>Archives that no node wrote.</summary>
public sealed class HostileImportTests : DataFixture
{
    private const string Database = "rows-00000000000000000000000000000000.db";
    private const string Entries = "CREATE TABLE entries (key BLOB PRIMARY KEY, value BLOB NOT NULL);";

    private int _exits;

    [SetUp]
    public async Task Install()
    {
        await InstallWith("mine");
        _exits = 0;
        Node.ProcessExited += _ => _exits++;
    }

    [TearDown]
    public async Task CheckThatNothingChanged()
    {
        Assert.That(await Node.AskAsync("read"), Is.EqualTo(Customer.Holding("mine")));
        Assert.That(_exits, Is.Zero, "A refused file must not even stop the package.");
    }

    [TestCase("drives/../../escaped", "leaves its folder")]
    [TestCase("drives/files/../../../vfs/other:acme.os/files/x", "leaves its folder")]
    [TestCase("/drives/files/x", "leaves its folder")]
    [TestCase("drives//x", "leaves its folder")]
    [TestCase("drives/pkg/program.txt", "is code")]
    [TestCase("node.db", "nothing that an export has")]
    [TestCase("states/main%3Aother%3Aacme.os", "names no process")]
    [TestCase("states/main:other:acme.os", "names no process")]
    [TestCase("states/main%00", "names no process")]
    [TestCase("kv/other-acme-os/" + Database, "nothing that an export has")]
    [TestCase("sqlite/" + Database + "-wal", "nothing that an export has")]
    [TestCase("sqlite/" + Database, "is not a SQLite database")]
    [TestCase("export.json", "nothing that an export has")]
    [TestCase("backup.json", "a backup of a whole node")]
    public async Task An_entry_is_refused_by_its_name(string name, string reason) =>
        Assert.That(await Refusal(Tar.FileOf(name, "x")), Does.Contain(reason));

    [TestCase("drives/files/link", "/etc")]
    [TestCase("drives/files/link", "..")]
    [TestCase("drives/files/in/link", "../../pkg")]
    [TestCase("drives/files/in/link", "x/../..")]
    [TestCase("drives/tmp", "files")]
    public async Task A_link_may_not_lead_out_of_its_drive(string name, string target) =>
        Assert.That(await Refusal(Tar.LinkOf(name, target)), Does.Contain("may lead out"));

    [Test]
    public async Task Entries_of_other_kinds_and_entries_that_collide_are_refused()
    {
        Assert.That(await Refusal(Tar.LinkOf("drives/files/a", "node.db", TarEntryType.HardLink)), Does.Contain("hard link"));
        Assert.That(await Refusal(new PaxTarEntry(TarEntryType.Fifo, "drives/files/a")), Does.Contain("a device"));
        Assert.That(await Refusal(Tar.LinkOf("sqlite/" + Database, "x")), Does.Contain("nothing that an export has"));
        Assert.That(await Refusal(Tar.FileOf("drives/d/a", "1"), Tar.FileOf("drives/d/a", "2")), Does.Contain("an earlier one"));
        Assert.That(await Refusal(Tar.FileOf("states/a", "1"), Tar.FileOf("states/%61", "2")), Does.Contain("an earlier one"));
        Assert.That(await Refusal(Tar.FileOf("drives/d/" + new string('x', 256), "")), Does.Contain("over 255 bytes"));
        Assert.That(
            await Refusal(Tar.FileOf("drives" + string.Concat(Enumerable.Repeat("/a", 200)), "")),
            Does.Contain("too long or deep"));
        if (!OperatingSystem.IsWindows())
            Assert.That(
                await Refusal(Tar.LinkOf("drives/d/a", "."), Tar.FileOf("drives/d/a/b", "")),
                Does.Contain("below a file or a link"));
    }

    [TestCase("""{"format":2,"all":"new"}""", "has format 2")]
    [TestCase("""{"format":1,"package":"other:acme.os","capabilities":[]}""", "has the data of 'other:acme.os', not of shop:acme.os")]
    [TestCase("""{"format":1,"package":"shop:acme.os","capabilities":[null]}""", "cannot be read")]
    [TestCase("[", "cannot be read")]
    public async Task The_description_must_be_of_this_format_and_package(string json, string reason) =>
        Assert.That(await Refusal(Tar.Write(NewPath(), Tar.FileOf("export.json", json))), Does.Contain(reason));

    [TestCase("main", "vfs", "root", "files")]
    [TestCase("main", "vfs", "read", "../other:acme.os/files")]
    [TestCase("main", "vfs", "write", "..")]
    [TestCase("main", "kernel", "read", "network")]
    [TestCase("main:other:acme.os", "kv", "read", "keys")]
    public async Task A_capability_cannot_be_forged(string process, string service, string kind, string name)
    {
        var description = Description($$"""{"process":"{{process}}","service":"{{service}}","kind":"{{kind}}","name":"{{name}}"}""");
        Assert.That(await Refusal(Tar.Write(NewPath(), description)), Does.Contain("lists a capability"));
    }

    [TestCase("sqlite", "PRAGMA page_size = 65536; CREATE TABLE t (x)", "page size")]
    [TestCase("sqlite", "PRAGMA encoding = 'UTF-16'; CREATE TABLE t (x)", "text encoding")]
    [TestCase("sqlite", "PRAGMA auto_vacuum = FULL; CREATE TABLE t (x)", "auto-vacuum")]
    [TestCase("sqlite", "CREATE TABLE t (x); PRAGMA writable_schema = ON; UPDATE sqlite_schema SET sql = 'ATTACH ''x'' AS x'", "malformed")]
    [TestCase(
        "sqlite",
        "CREATE TABLE t (x); CREATE TABLE u (x); PRAGMA writable_schema = ON; UPDATE sqlite_schema SET rootpage = 2",
        "damaged")]
    [TestCase("sqlite", "CREATE VIRTUAL TABLE t USING fts5 (x); INSERT INTO t VALUES ('a'); UPDATE t_content SET c0 = 'b'", "damaged")]
    [TestCase("kv", Entries + "CREATE TRIGGER t AFTER INSERT ON entries BEGIN DELETE FROM entries; END", "one table")]
    [TestCase("kv", "CREATE VIEW entries AS SELECT 1 AS key, 2 AS value", "one table")]
    [TestCase("kv", Entries + "CREATE INDEX slow ON entries (zeroblob(1000000000))", "one table")]
    public async Task A_database_must_be_one_that_a_process_could_have_made(string kind, string sql, string reason) =>
        Assert.That(await Refusal(Tar.FileOf($"{kind}/{Database}", DatabaseOf(sql))), Does.Contain(reason).And.Contain(Database));

    [Test]
    public async Task A_database_whose_bytes_were_changed_is_refused()
    {
        var sound = DatabaseOf("CREATE TABLE t (x); INSERT INTO t VALUES (1)");
        Assert.That(await Refusal(Changed(48, 0x7F)), Does.Contain("cache size"));
        Assert.That(await Refusal(Changed(4096, 0xFF)), Does.Contain("damaged").Or.Contain("malformed"));
        Assert.That(await Refusal(Tar.FileOf("sqlite/" + Database, [.. sound, .. new byte[4096]])), Does.Contain("longer or shorter"));
        Assert.That(await Refusal(Tar.FileOf("sqlite/" + Database, sound[..4096])), Does.Contain(Database));

        TarEntry Changed(int at, byte value) => Tar.FileOf("sqlite/" + Database, [.. sound[..at], value, .. sound[(at + 1)..]]);
    }

    [Test]
    public async Task A_size_is_refused_before_it_is_read_and_a_header_cannot_be_a_bomb()
    {
        await Node.SetBudgetAsync(Id, new Budget { MaxDiskBytes = 1 << 20 });
        Assert.That(await Refusal(Tar.FileOf("drives/d/zeros", new byte[2 << 20])), Does.Contain("Budget.MaxDiskBytes"));
        Assert.That(
            await Refusal([.. Enumerable.Range(0, 300).Select(i => Tar.FileOf($"drives/d/{i}", ""))]),
            Does.Contain("Budget.MaxDiskBytes"));
        var padded = new PaxTarEntry(TarEntryType.RegularFile, "drives/d/a", [new("comment", new string('a', 4 << 20))]);
        Assert.That(await Refusal(padded), Does.Contain("damaged"));
    }

    [Test]
    public async Task A_file_that_is_cut_short_or_changed_anywhere_is_refused()
    {
        var (whole, file, random) = (File.ReadAllBytes(await Export()), NewPath(), new Random(7));
        foreach (var length in Enumerable.Range(0, 24).Concat(Enumerable.Range(whole.Length - 40, 40)).Append(whole.Length / 2))
        {
            File.WriteAllBytes(file, whole[..length]);
            Assert.That(await Refusal(file), Does.Contain("cut short").Or.Contain("not a gzipped tar"), $"{length} bytes");
        }

        // Its sum is the last thing in it.
        File.WriteAllBytes(file, [.. whole[..^8], (byte)~whole[^8], .. whole[^7..]]);
        Assert.That(await Refusal(file), Does.Contain("damaged"));

        // Whatever is wrong with the headers inside a sound gzip file, it is a refusal and no other exception.
        using var plain = new MemoryStream();
        using (var gzip = new GZipStream(new MemoryStream(whole), CompressionMode.Decompress))
            gzip.CopyTo(plain);
        for (var i = 0; i < 100; i++)
        {
            var bytes = plain.ToArray();
            random.NextBytes(bytes.AsSpan(random.Next(330), random.Next(1, 12)));
            bytes[512] = (byte)'!';
            using (var gzip = new GZipStream(File.Create(file), CompressionLevel.Fastest))
                gzip.Write(bytes);
            await Refusal(file);
        }
    }

    private static TarEntry Description(string capabilities = "") =>
        Tar.FileOf("export.json", $$"""{"format":1,"package":"shop:acme.os","capabilities":[{{capabilities}}]}""");

    private Task<string> Refusal(params TarEntry[] entries) => Refusal(Tar.Write(NewPath(), [Description(), .. entries]));

    private byte[] DatabaseOf(string sql)
    {
        var path = NewPath();
        using (var connection = new SqliteConnection($"Data Source={path};Pooling=false"))
        {
            connection.Open();
            Assert.That(SQLitePCL.raw.sqlite3_exec(connection.Handle, sql), Is.Zero);
        }

        return File.ReadAllBytes(path);
    }
}
