using System.Text;
using Compatibility.Messages.Keeper;
using ProcessLib;
using ProcessLib.Http;

namespace Compatibility;

/// <summary>Puts something in each store that a process has, and tells what is there. It runs as a component, and in-process.</summary>
internal sealed class KeeperApp
{
    private readonly ProcessApp _app = ProcessApp.Create();
    private readonly AppState<Kept> _state;

    private KeeperApp() => _state = _app.State<Kept>();

    private ProcessContext Process => _app.Process;

    public static void Run() => new KeeperApp().Serve();

    private void Serve()
    {
        if (Process.Address.Process.Name == "stores")
            AddHandlers();
        else
            _app.Handle((string name) => $"{Process.Address} greets {name}");
        _app.Run();
    }

    private void AddHandlers()
    {
        _app.Handle((Order.Write _) => Write());
        _app.Handle((Order.Read _) => ReadAsync());

        // Another node takes a capability back only with its own signature, which this node has to keep.
        _app.Handle((Order.Show show) => Process.Send(new Request(Address.Parse(show.Value), "yours")
        {
            Capabilities = [.. Process.GetCapabilities().Where(held => held.Issuer.Node != Process.Address.Node)],
        }));
        _app.HandleRaw(request =>
        {
            Process.SaveCapabilities(request.Capabilities);
            _state.Value.Notes.Add($"{request.Source}: {request.Text}");
            return request.ExpectsResponse ? new Response("kept") : null;
        }).AllowRemote();
        _app.MapGet("/notes/{index}", request => HttpReply.Text(_state.Value.Notes[request.Route<int>("index")]));
    }

    private void Write()
    {
        _state.Value.Notes.Add("naïve \"text\" 🥛");
        _state.Value.Largest = ulong.MaxValue;

        var drive = Process.Vfs.CreateDrive("data");
        drive.File("a: b?.txt").WriteAllText("milk");
        drive.File("a: b?.txt").AppendAllText(" and bread");
        drive.File("empty").WriteAllBytes(Array.Empty<byte>());
        using (var stream = drive.Directory("one/twö").Create().File("large.bin").Create())
            stream.Write([.. Enumerable.Range(0, 100_000).Select(i => (byte)(i % 251))]);

        Process.KeyValue.Open<string, Row>("rows").Transact(change =>
        {
            change.Set("kept", new Row(1, "one", 0.5, [0, 255]));
            change.Set("deleted", new Row(2, "two", null, []));
            change.Delete("deleted");
        });

        var database = Process.Sqlite.Open("rows");
        database.Execute($"CREATE TABLE rows (id INTEGER PRIMARY KEY, name TEXT NOT NULL, score REAL, data BLOB NOT NULL)");
        database.Execute($"INSERT INTO rows VALUES ({long.MinValue}, {"test"}, {1.5}, {new byte[] { 0, 1, 255 }})");
        database.Execute($"INSERT INTO rows VALUES ({long.MaxValue}, {"🥛"}, NULL, {new byte[] { 7 }})");

        var path = $"/{Process.Package}/pkg/stores.wasm";
        Process.Spawn(new SpawnOptions(path) { Name = "lasting", OnExit = OnExit.Restart });
        Process.Spawn(new SpawnOptions(path) { Name = "passing", OnExit = OnExit.Send(new Request(Process.Address, "a child ended")) });
    }

    private async Task<List<string>> ReadAsync()
    {
        var drive = Process.Vfs.CreateDrive("data");
        var rows = Process.KeyValue.Open<string, Row>("rows");
        return
        [
            $"state {Show(_state.Value)}",
            $"names {Show(drive.List().Select(entry => entry.Name).Order(StringComparer.Ordinal).ToList())}",
            $"text {await drive.File("a: b?.txt").ReadAllTextAsync()}",
            $"empty {drive.File("empty").GetLength()}",
            $"hash {Convert.ToHexString(drive.File("one/twö/large.bin").GetHash())}",
            $"key {Show(await rows.GetAsync("kept"))}",
            $"deleted key {rows.TryGet("deleted", out _)}",
            $"rows {Show(await Process.Sqlite.Open("rows").QueryAsync<Row>($"SELECT * FROM rows ORDER BY id"))}",
        ];
    }

    private static string Show<[WireType] T>(T value) => Encoding.UTF8.GetString(Json.Serialize(value));
}

[Wire, WireDefault]
internal sealed class Kept
{
    public List<string> Notes { get; set; } = [];

    public ulong Largest { get; set; }
}
