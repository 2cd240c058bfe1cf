using System.Text;
using System.Text.Json;

namespace ProcessLib.Databases.Tests;

[Wire]
internal sealed record Seat(string RoomName, ulong Number);

public sealed class KeyValueTests() : DatabaseFixture("kv")
{
    [Test]
    public async Task KV_1_to_3_values_are_set_got_and_deleted([Values("[34,97,34]", "[]")] string key, [Values("value", "")] string value)
    {
        await Do($$$"""{"Set":{"key":{{{key}}},"tx_id":null}}""", "old");
        await Do($$$"""{"Set":{"key":{{{key}}}}}""", value);
        var got = await Owner.CallAsync(RequestFor($$"""{"Get":{{key}}}"""));
        Assert.That((got.Text, TextOf(got.Blob), got.Blob!.Mime), Is.EqualTo(($$"""{"Get":{{key}}}""", value, "application/octet-stream")));

        Assert.That(await Send($$$"""{"Set":{"key":{{{key}}}}}"""), Is.EqualTo(Err("MalformedRequest")));
        await Do($$$"""{"Delete":{"key":{{{key}}},"tx_id":null}}""");
        await Do($$$"""{"Delete":{"key":{{{key}}},"tx_id":null}}""");
        Assert.That(await Send($$"""{"Get":{{key}}}"""), Is.EqualTo(Err("KeyNotFound")));
    }

    [Test]
    public async Task KV_4_deleting_in_an_unknown_transaction_fails() =>
        Assert.That(await Send("""{"Delete":{"key":[1],"tx_id":7}}"""), Is.EqualTo(NoTx(7)));

    [Test]
    public async Task KV_5_the_typed_client_writes_the_bytes_that_Rust_does()
    {
        await Owner.RunAsync(process =>
        {
            var store = process.KeyValue.Open<string, Seat>("main");
            store.Set("a", new Seat("é<\"\n", ulong.MaxValue));
            store.As<Seat, double>().Set(new Seat("x", 1), 1);
            Assert.That(Encoding.UTF8.GetString(store.AsRaw().Get("""{"room_name":"x","number":1}"""u8.ToArray())), Is.EqualTo("1.0"));
        });

        Assert.That(await Send("""{"Get":[34,97,34]}"""), Is.EqualTo("""{"room_name":"é<\"\n","number":18446744073709551615}"""));
    }

    [Test]
    public Task A_null_that_a_nullable_use_once_let_in_is_read_but_not_written() => Owner.RunAsync(process =>
    {
        var store = process.KeyValue.Open<string, List<Seat>>("main");
        store.As<string, List<Seat?>>().Set("a", [null]);
        Assert.That(store.Get("a"), Is.EqualTo(new Seat?[] { null }));
        Assert.Throws<JsonException>(() => store.Set("b", [null!]));
    });

    [Test]
    public Task A_missing_key_and_a_value_of_another_type_are_told_apart() => Owner.RunAsync(async process =>
    {
        var store = await process.KeyValue.OpenAsync<string, int>("main");
        await store.SetAsync("zero", 0);
        store.As<string, string>().Set("text", "x");

        Assert.That(
            (store.TryGet("zero", out _), store.TryGet("none", out _), store.GetOrDefault("none", 7)),
            Is.EqualTo((true, false, 7)));
        Assert.That(await store.GetOrDefaultAsync("zero", 7), Is.Zero);
        Assert.That(() => store.Get("none"), Throws.TypeOf<KeyNotFoundException>().With.Message.Contain("\"none\""));
        Assert.That(() => store.GetOrDefault("text"), Throws.TypeOf<JsonException>());
        await store.ClearAsync();
        Assert.That((await store.TryGetAsync("zero")).Found, Is.False);
    });

    [Test]
    public Task A_transaction_that_throws_writes_nothing_and_one_that_is_over_takes_nothing() => Owner.RunAsync(process =>
    {
        var store = process.KeyValue.Open<string, int>("main");
        KeyValueTransaction<string, int> escaped = null!;
        store.Transact(transaction =>
        {
            (escaped = transaction).Set("a", 1);
            transaction.As<int, bool>().Set(2, true);
        });
        Assert.Throws<TimeoutException>(() => store.Transact(transaction =>
        {
            transaction.Delete("a");
            throw new TimeoutException();
        }));

        Assert.That((store.Get("a"), store.As<int, bool>().Get(2)), Is.EqualTo((1, true)));
        Assert.That(() => escaped.Set("late", 1), Throws.InvalidOperationException);
    });

    [Test]
    public async Task A_store_is_shared_by_sending_its_capability()
    {
        var friend = Stranger();
        await Owner.RunAsync(process =>
        {
            var store = process.KeyValue.Open<string, int>("main");
            store.Set("a", 1);
            process.Send(new Request(friend.Address, "look") { Capabilities = store.GetCapabilities(DatabaseAccess.Read) });
        });
        var offer = await friend.NextRequestAsync();

        await friend.RunAsync(process =>
        {
            process.SaveCapabilities(offer.Capabilities);
            var store = process.KeyValue.Attach<string, int>(offer.Source.Package, "main");
            Assert.That(store.Get("a"), Is.EqualTo(1));
            Assert.That(Assert.Throws<DatabaseException>(() => store.Set("a", 2)).Error, Is.TypeOf<DatabaseError.NoWriteCap>());
        });
    }
}
