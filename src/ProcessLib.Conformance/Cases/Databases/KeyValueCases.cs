namespace ProcessLib.Conformance;

internal static class KeyValueCases
{
    private const string NoTx = """{"Err":{"NoTx":<tx>}}""";

    public static ConformanceCase[] All =>
    [
        new("DB-1", "names", "A database is named by a package, as an object, and a name; the two services share none.", async t =>
        {
            var db = await Database.Kv(t);
            await db.Set("value");
            await (await (db with { Name = "<tag>-2" }).Open(t)).GetGives("KeyNotFound");
            await (await (db with { Service = SqliteId }).Open(t)).Do("RemoveDb");
            await db.Holds("value");
            await db.Probe.Ask(KvId, """{"package_id":"<pkg>","db":"<tag>","action":"Open"}""", Err("MalformedRequest"));
        }),
        new("DB-2", "private", "A sender needs the service's capability.", async t =>
        {
            var a = await t.Probe("a", Setup.Bare);
            await a.IsRefused(KvId, "{}");
            await a.IsRefused(SqliteId, "{}");
        }),
        new("DB-2", "other nodes", "The services ignore a request from another node.", async t =>
        {
            var db = await Database.Kv(t);
            await db.Set("kept");
            await NetCases.SendFromAfar(t, db.Probe, KvId, db.Request("RemoveDb"));
            await db.Holds("kept");
        }),
        new("DB-3", "responses", "A success goes to the rsvp with the request's metadata, and an error has none.", async t =>
        {
            var (db, b) = (await Database.Kv(t), await t.Probe("b", Setup.Bare));
            await db.Probe.Ask(
                KvId,
                db.Request("""{"Get":[1]}"""),
                Err("KeyNotFound"),
                new() { Metadata = "meta" },
                new() { Metadata = None });
            await db.Set("value");
            await b.Send(db.Probe, "question", Asking);
            await db.Probe.Send(KvId, db.Request("""{"Get":[1]}"""), Inheriting with { Metadata = "meta" });
            await b.GetsResponse("""{"Get":[1]}""", new() { Metadata = "meta", Mime = "application/octet-stream" });
        }),
        new("DB-4", "open", "Only the owning package may open a database, and only the caller gets its capabilities.", async t =>
        {
            var sibling = await t.Probe("sibling");
            var db = await Database.Kv(t);
            await sibling.Lacks(db.ReadCap);
            await (await db.Foreigner(t, db.ReadCap, db.WriteCap)).Do("Open", Err("MismatchingPackageId"));
        }),
        new(
            "DB-5",
            "capabilities",
            "Each capability is issued by the service, and names its kind, the package and the database.",
            async t =>
        {
            var db = await Database.Sqlite(t);
            await db.Probe.Holds(
                new(SqliteId, """{"kind":"read","db_key":[{"package_name":"conformance","publisher_node":"suite.test"},"<tag>"]}"""));
            await db.Probe.Holds(
                new(
                    SqliteId,
                    """{"kind":"write","db_key":[{"package_name":"conformance","publisher_node":"suite.test"},"<tag>"]}"""));
        }),
        new("DB-6", "access", "Reading needs read and writing needs write, even within the owning package.", async t =>
        {
            var db = await Database.Kv(t);
            var sibling = db with { Probe = await t.Probe("sibling") };
            await sibling.Set("value", Err("NoWriteCap"));
            await sibling.Do("BeginTx", Err("NoWriteCap"));
            var writer = await db.Foreigner(t, db.WriteCap);
            await writer.Set("theirs");
            await writer.GetGives("NoReadCap");
        }),
        new("DB-7", "opened by use", "Any permitted action opens the database, and makes it if it is gone.", async t =>
        {
            var db = await Database.Kv(t);
            var foreign = await db.Foreigner(t, db.ReadCap, db.WriteCap);
            await db.Do("RemoveDb");
            await foreign.Set("value");
            await foreign.Holds("value");
        }),
        new("DB-8", "remove", "RemoveDb empties a database for any process of its package, and fails for one that never was.", async t =>
        {
            var db = await Database.Kv(t);
            await db.Set("value");
            await (await db.Foreigner(t, db.WriteCap)).Do("RemoveDb", Err("MismatchingPackageId"));
            await (db with { Probe = await t.Probe("sibling") }).Do("RemoveDb");
            await db.GetGives("KeyNotFound");
            await (db with { Name = "<tag>-never" }).Do("RemoveDb", """{"Err":{"IOError":"…"}}""");
        }),
        new(
            "DB-9",
            "queued writes",
            "A write in a transaction is unseen until the commit, and one without a tx_id is made at once.",
            async t =>
        {
            var db = await Database.Kv(t);
            await db.Begin();
            await db.Set("queued", tx: "<tx>");
            await db.GetGives("KeyNotFound");
            await db.Do("""{"Set":{"key":[1]}}""", Ok, "now");
            await db.Holds("now");
            await db.Commit();
            await db.Holds("queued");
        }),
        new("DB-10", "commit", "A commit applies its writes in order, and spends its id.", async t =>
        {
            var db = await Database.Kv(t);
            await db.Begin();
            await db.Set("first", tx: "<tx>");
            await db.Do("""{"Delete":{"key":[1],"tx_id":<tx>}}""");
            await db.Set("last", tx: "<tx>");
            await db.Commit();
            await db.Holds("last");
            await db.Commit(NoTx);
        }),
        new("DB-11", "errors", "Both services name a bad body and an unknown transaction, whose id keeps all 64 bits.", async t =>
        {
            var kv = await Database.Kv(t);
            foreach (var db in new[] { kv, await (kv with { Service = SqliteId }).Open(t) })
            {
                await db.Do("Shred", """{"Err":"MalformedRequest"}""");
                await db.Do("""{"Commit":{"tx_id":18446744073709551613}}""", """{"Err":{"NoTx":18446744073709551613}}""");
            }
        }),
        new("DB-12", "names that are paths", "A database's name cannot be empty, a dot or two, or have a slash.", async t =>
        {
            var a = await t.Probe("a");
            foreach (var name in new[] { "", ".", "..", "<tag>/x", @"<tag>\\x" })
                await new Database(a, KvId, name).Do("Open", Err("MalformedRequest"));
        }) { NotOnHyperdrive = "It would put files outside the package's folder." },
        new("DB-13", "transaction of another database", "A transaction can be committed only in the database that began it.", async t =>
        {
            var db = await Database.Kv(t);
            await db.Begin();
            await (await (db with { Name = "<tag>-2" }).Open(t)).Commit(t.Either(NoTx, Ok));
        }) { OnHyperdrive = "It can be committed in any." },
        new("DB-14", "order of requests", "One process's requests take effect in the order sent, even if it does not wait.", async t =>
        {
            var db = await Database.Kv(t);
            await db.Probe.Run([
                .. Enumerable
                    .Range(1, 30)
                    .Select(number => SendStep(KvId, db.Request("""{"Set":{"key":[1]}}"""), new() { Blob = $"{number}" })),
            ]);
            await db.Holds("30");
        }) { NotOnHyperdrive = "On Hyperdrive the order is a race." },
        new("KV-1", "set", "Set stores or replaces any bytes, and needs a blob.", async t =>
        {
            var db = await Database.Kv(t);
            await db.Set(Hex("00 ff"));
            await db.Holds(Hex("00 ff"));
            await db.Set("");
            await db.Holds("");
            await db.Do("""{"Set":{"key":[1],"tx_id":null}}""", Err("MalformedRequest"));
        }),
        new("KV-2", "get", "Get echoes the key, which may be empty, and gives the value as the blob, or KeyNotFound.", async t =>
        {
            var db = await Database.Kv(t);
            await db.Do("""{"Set":{"key":[],"tx_id":null}}""", Ok, "value");
            await db.Do("""{"Get":[]}""", """{"Get":[]}""", and: new() { Blob = "value" });
            await db.Do("""{"Get":[0]}""", """{"Err":"KeyNotFound"}""");
        }),
        new("KV-3", "delete", "Delete removes a key, and succeeds if it is absent.", async t =>
        {
            var db = await Database.Kv(t);
            await db.Set("value");
            await db.Do("""{"Delete":{"key":[1],"tx_id":null}}""");
            await db.GetGives("KeyNotFound");
            await db.Do("""{"Delete":{"key":[1],"tx_id":null}}""");
        }),
        new("KV-4", "unknown transaction", "Set and Delete refuse a transaction that was never begun.", async t =>
        {
            var db = await Database.Kv(t);
            await db.Set("value", """{"Err":{"NoTx":7}}""", tx: "7");
            await db.Do("""{"Delete":{"key":[1],"tx_id":7}}""", """{"Err":{"NoTx":7}}""");
        }),
    ];
}
