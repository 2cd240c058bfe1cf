namespace ProcessLib.Tests;

public sealed class DatabaseTests : DialectFixture
{
    private const string Set = """{"Set":{"key":[1,2],"tx_id":null}}""";
    private const string Get = """{"Get":{"key":[1,2]}}""";
    private const string ReadMain = """{"db":"main","kind":"read"}""";

    [Test]
    public async Task A_value_is_stored_in_a_transaction_and_read_back([Values(Dialect.Kinode09, Dialect.Kinode07)] Dialect dialect)
    {
        var old = Old(dialect);
        await Do(old, "kv", "\"Open\"");
        Assert.That(await Do(old, "kv", Get), Is.EqualTo("""{"Err":{"error":"KeyNotFound"}}"""));

        var id = (await Do(old, "kv", "\"BeginTx\""))["""{"BeginTx":{"tx_id":""".Length..^2];
        await Do(old, "kv", Set.Replace("null", id), BlobOf("v"));
        Assert.That(await Do(old, "kv", $$$"""{"Commit":{"tx_id":{{{id}}}}}"""), Is.EqualTo("\"Ok\""));
        var found = await old.CallAsync(Request("kv", Get));
        Assert.That((found.Text, TextOf(found.Blob)), Is.EqualTo((Get, "v")));
    }

    [Test]
    public async Task A_query_is_a_Read()
    {
        var old = Old();
        await Do(old, "sqlite", "\"Open\"");
        var rows = await old.CallAsync(
            Request("sqlite", """{"Read":{"query":"SELECT ? AS n, 'é<' AS t"}}""") with
            {
                Blob = BlobOf("[7]"),
            });
        Assert.That((rows.Text, TextOf(rows.Blob)), Is.EqualTo(("\"Read\"", """[{"n":7,"t":"é<"}]""")));
    }

    [TestCase("kv", "\"Backup\"", "^\"Ok\"$")]
    [TestCase("sqlite", "\"Backup\"", "^\"Ok\"$")]
    [TestCase("kv", """{"Commit":{"tx_id":1}}""", """^{"Err":{"error":"NoTx"}}$""")]
    [TestCase("kv", Set, """^{"Err":{"error":{"InputError":{"error":"[^"]+"}}}}$""")]
    [TestCase("kv", "[]", """^{"Err":{"error":{"InputError":""")]
    [TestCase("sqlite", """{"Read":{"query":"DROP TABLE t"}}""", """^{"Err":{"error":"NotAReadKeyword"}}$""")]
    [TestCase(
        "sqlite",
        """{"Read":{"query":"SELECT * FROM t"}}""",
        """^{"Err":{"error":{"RusqliteError":{"error":"[^"]*no such table[^"]*"}}}}$""")]
    public async Task Answers_have_the_old_shapes(string service, string action, string pattern)
    {
        var old = Old();
        await Do(old, service, "\"Open\"");
        Assert.That(await Do(old, service, action), Does.Match(pattern));
    }

    [TestCase("\"Open\"", "Open")]
    [TestCase(Get, "Get { key: [1, 2] }")]
    [TestCase(Set, "Set { key: [1, 2], tx_id: None }")]
    [TestCase("""{"Delete":{"key":[],"tx_id":18446744073709551615}}""", "Delete { key: [], tx_id: Some(18446744073709551615) }")]
    [TestCase("""{"Commit":{"tx_id":3}}""", "Commit { tx_id: 3 }")]
    public async Task Opening_ones_own_database_does_not_unlock_anothers_of_that_name(string action, string quoted)
    {
        var old = Old();
        await Do(old, "kv", "\"Open\"");
        Assert.That(
            await Do(old, "kv", action, package: "other"),
            Is.EqualTo("""{"Err":{"error":{"NoCap":{"error":""" + $"\"{quoted}\"" + "}}}}"));
    }

    [Test]
    public async Task A_capability_names_no_package_but_stays_with_the_one_that_it_was_issued_for()
    {
        var (owner, friend, third) = (Old(), Old(id: "a:friend:test.os"), Test.AddProbe("third"));
        var read = new Capability(Service("kv"), ReadMain);
        await Do(owner, "kv", "\"Open\"");
        await Do(owner, "kv", Set, BlobOf("v"));
        Assert.That(Spell(await StoreOf(owner), "kv"), Is.EqualTo(new[] { ReadMain, """{"db":"main","kind":"write"}""" }));

        await owner.SendAsync(new Request(friend.Address, "") { Capabilities = [read] });
        var offered = (await friend.NextRequestAsync()).Capabilities;
        Assert.That(Spell(offered, "kv"), Is.EqualTo(new[] { ReadMain }));
        await friend.RunAsync(process => process.SaveCapabilities(offered));
        Assert.That(await Do(friend, "kv", Get), Is.EqualTo(Get));
        Assert.That(await Do(friend, "kv", Get, package: "friend"), Does.Contain("NoCap"));
        Assert.That(
            await PassOn(),
            Is.EqualTo(new[] { """{"kind":"read","db_key":[{"package_name":"my_app","publisher_node":"test.os"},"main"]}""" }));

        // Now it holds two that read the same, and means its own.
        await Do(friend, "kv", "\"Open\"", package: "friend");
        Assert.That(
            await PassOn(),
            Is.EqualTo(new[] { """{"kind":"read","db_key":[{"package_name":"friend","publisher_node":"test.os"},"main"]}""" }));
        await friend.RunAsync(process => process.DropCapabilities(read));
        Assert.That(Spell(await StoreOf(friend), "kv"), Does.Not.Contain(ReadMain));
        Assert.That(await Do(friend, "kv", Get), Does.Contain("NoCap"));

        async Task<string[]> PassOn()
        {
            await friend.SendAsync(new Request(third.Address, "") { Capabilities = [read] });
            return Spell((await third.NextRequestAsync()).Capabilities, "kv");
        }
    }

    private Request Request(string service, string action, string package = "my_app") =>
        Ask(
            Service(service),
            $$"""{"package_id":{"package_name":"{{package}}","publisher_node":"test.os"},"db":"main","action":{{action}}}""");

    private async Task<string> Do(Probe probe, string service, string action, Blob? blob = null, string package = "my_app") =>
        (await probe.CallAsync(Request(service, action, package) with { Blob = blob })).Text;
}
