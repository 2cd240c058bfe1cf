using System.Text.Json;

namespace ProcessLib.Databases.Tests;

/// <summary>
/// A node where <see cref="Owner"/> has opened the database <c>main</c> of one service. Requests are written as literal JSON.
/// </summary>
public abstract class DatabaseFixture(string service) : NodeFixture
{
    protected const string Ok = "\"Ok\"";

    protected Probe Owner { get; private set; } = null!;

    protected Address Service => Local($"{service}:distro:sys");

    [SetUp]
    public Task OpenDatabase()
    {
        Owner = Test.AddProbe("main:app:pub.os");
        return Do("Open");
    }

    protected static string Err(string error) => error[0] == '{' ? $$"""{"Err":{{error}}}""" : $$"""{"Err":"{{error}}"}""";

    protected static string NoTx(ulong id) => Err($$"""{"NoTx":{{id}}}""");

    protected static string Commit(ulong id) => $$$"""{"Commit":{"tx_id":{{{id}}}}}""";

    protected static string Write(string sql, ulong? transaction = null) =>
        $$$"""{"Write":{"statement":{{{JsonSerializer.Serialize(sql)}}},"tx_id":{{{transaction?.ToString() ?? "null"}}}}}""";

    protected static string Query(string sql) => $$"""{"Query":{{JsonSerializer.Serialize(sql)}}}""";

    /// <summary>An action without braces gets its quotes.</summary>
    protected Request RequestFor(string action, string? blob = null, string db = "main")
    {
        action = action[0] == '{' ? action : $"\"{action}\"";
        var body = $$"""{"package_id":{"package_name":"app","publisher_node":"pub.os"},"db":{{JsonSerializer.Serialize(db)}},"action":{{action}}}""";
        return Ask(Service, body) with { Blob = blob is null ? null : BlobOf(blob) };
    }

    /// <summary>Gives the blob of the response if it has one, and otherwise its body.</summary>
    protected async Task<string> Send(string action, string? blob = null, string db = "main", Probe? from = null)
    {
        var response = await (from ?? Owner).CallAsync(RequestFor(action, blob, db));
        return TextOf(response.Blob) ?? response.Text;
    }

    protected async Task Do(string action, string? blob = null, string db = "main", Probe? from = null) =>
        Assert.That(await Send(action, blob, db, from), Is.EqualTo(Ok), action);

    protected async Task<ulong> Begin(string db = "main", Probe? from = null)
    {
        using var json = JsonDocument.Parse(await Send("BeginTx", db: db, from: from));
        return json.RootElement.GetProperty("BeginTx").GetProperty("tx_id").GetUInt64();
    }

    /// <summary>A process of another package that holds the given kinds of capability for <c>main</c>.</summary>
    protected Probe Stranger(params string[] kinds)
    {
        var stranger = Test.AddProbe($"holds-{string.Concat(kinds)}:other:pub.os");
        Node.Grant(stranger.Address.Process, kinds.Select(kind => new Capability(Service, ParamsOf(kind))));
        return stranger;
    }

    protected static string ParamsOf(string kind) =>
        $$"""{"kind":"{{kind}}","db_key":[{"package_name":"app","publisher_node":"pub.os"},"main"]}""";

    protected async Task RebootWith(NodeOptions options)
    {
        await Reboot(options);
        await OpenDatabase();
    }
}
