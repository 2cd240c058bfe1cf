namespace ProcessLib.Conformance;

/// <summary>A probe's requests about one database of either service. An action that is a bare name is written without its quotes.</summary>
internal sealed record Database(Probe Probe, string Service, string Name = "<tag>")
{
    public const string SqlError = """{"Err":{"RusqliteError":"…"}}""";

    private const string Package = """{"package_name":"conformance","publisher_node":"suite.test"}""";

    public Cap ReadCap => new(Service, $$"""{"kind":"read","db_key":[{{Package}},"{{Name}}"]}""");

    public Cap WriteCap => new(Service, $$"""{"kind":"write","db_key":[{{Package}},"{{Name}}"]}""");

    public static async Task<Database> Kv(Trial t) => await new Database(await t.Probe("a"), KvId).Open(t);

    /// <summary>An SQLite database with the empty table <c>t (v)</c>.</summary>
    public static async Task<Database> Sqlite(Trial t)
    {
        var database = await new Database(await t.Probe("a"), SqliteId).Open(t);
        await database.Write("CREATE TABLE t (v)");
        return database;
    }

    public async Task<Database> Open(Trial t)
    {
        t.Finally(() => t.RootOf().Run(CallStep(Service, Request("RemoveDb"))));
        await Do("Open");
        return this;
    }

    /// <summary>The same database as a new probe <c>b</c> of another package sees it, when it has been given these capabilities.</summary>
    public async Task<Database> Foreigner(Trial t, params Cap[] caps)
    {
        var other = await t.Probe("b", Setup.Foreign);
        await Probe.Give(other, caps);
        return this with { Probe = other };
    }

    public string Request(string action) =>
        $$"""{"package_id":{{Package}},"db":"{{Name}}","action":{{(action[0] == '{' ? action : $"\"{action}\"")}} }""";

    public Task<Msg> Do(string action, string expected = Ok, Bytes? blob = null, Msg? and = null) =>
        Probe.Ask(Service, Request(action), expected, new() { Blob = blob }, and);

    /// <summary>Begins the transaction <c>&lt;tx&gt;</c>.</summary>
    public Task Begin() => Do("BeginTx", """{"BeginTx":{"tx_id":<?tx>}}""");

    public Task Commit(string expected = Ok) => Do("""{"Commit":{"tx_id":<tx>}}""", expected);

    /// <summary>Sets the key [1].</summary>
    public Task Set(Bytes value, string expected = Ok, string tx = "null") =>
        Do("""{"Set":{"key":[1],"tx_id":""" + tx + "}}", expected, value);

    public Task Holds(Bytes value) => Do("""{"Get":[1]}""", """{"Get":[1]}""", and: new() { Blob = value });

    public Task GetGives(string error) => Do("""{"Get":[1]}""", Err(error));

    public Task Write(string statement, Bytes? parameters = null, string expected = Ok, string tx = "null") =>
        Do($$$"""{"Write":{"statement":"{{{statement}}}","tx_id":{{{tx}}} }}""", expected, parameters);

    public Task Query(string query, Bytes rows, Bytes? parameters = null) =>
        Do($$"""{"Query":"{{query}}"}""", "\"Read\"", parameters, new() { Blob = rows });

    public Task QueryGives(string query, string expected, Bytes? parameters = null) =>
        Do($$"""{"Query":"{{query}}"}""", expected, parameters);
}
