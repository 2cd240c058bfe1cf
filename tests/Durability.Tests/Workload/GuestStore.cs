using System.Globalization;
using ProcessLib.Databases;
using ProcessLib.Vfs;

namespace ProcessLib.Durability.Tests;

/// <summary>A store that a process of its own writes and reads, with the SDK as an app would.</summary>
internal sealed class GuestStore(
    string name,
    Action<ProcessContext, int> write,
    Func<ProcessContext, string> read,
    Func<int, string> describe) : Store(name)
{
    public const string ProgramText = "store";

    // The databases keep this many versions, so that a commit changes several rows and leaves others.
    private const int Kept = 8;
    private const string Done = "done";

    private static readonly PackageId Owner = new("stores", "test.os");

    public static IReadOnlyList<GuestStore> Kinds { get; } =
    [
        new(
            "state",
            (process, version) => process.SetStateBytes(Payload.Of(version)),
            process => Payload.Digest(process.GetStateBytes()),
            Payload.Digest),
        new("capabilities", SaveCapabilities, ReadCapabilities, version => $"{2 * version} up to {version}"),
        new("kv", CommitKeys, ReadKeys, version => $"{version}: {Latest(version)}"),
        new("sqlite", CommitRows, ReadRows, version => $"ok: {Latest(version)}"),
        new(
            "file",
            (process, version) => FileOf(process).WriteAllBytes(Payload.Of(version)),
            process => Payload.Digest(ReadFile(process)),
            Payload.Digest),
        new("log", (process, version) => FileOf(process).AppendAllBytes(Line(version)), ReadLog, version => Payload.Digest(Lines(version))),
    ];

    public static Task InstallAsync(Node node) => node.InstallAsync(Packages.Of(Owner, Kinds.Select(store => store.Name), ProgramText));

    /// <summary>The program of every store's process. An empty request reads, and a number writes that version.</summary>
    public static void Serve(ProcessContext process)
    {
        var store = Kinds.Single(store => store.Name == process.Address.Process.Name);
        while (true)
        {
            if (process.Receive() is IncomingRequest request)
                request.Respond(new Response(store.Answer(process, request.Text)));
        }
    }

    public override async Task<string?> WriteAsync(Node node, int version) =>
        await AskAsync(node, new(Name, Owner), $"{version}") is var answer && answer == Done ? null : answer;

    public override Task<string> ReadAsync(Node node) => AskAsync(node, new(Name, Owner), "");

    public override string Describe(int version) => describe(version);

    private static IEnumerable<int> KeptAt(int version) => Enumerable.Range(version - Kept + 1, Kept).Where(kept => kept > 0);

    private static string Latest(int version) => string.Join(' ', KeptAt(version).Select(Payload.Digest));

    private static void SaveCapabilities(ProcessContext process, int version) =>
        process.SaveCapabilities(new Capability(process.Address, $"{version}"), new Capability(process.Address, $"-{version}"));

    private static string ReadCapabilities(ProcessContext process)
    {
        var numbers = process
            .GetCapabilities()
            .Select(held => int.TryParse(held.Params, out var number) ? number : 0)
            .Where(number => number != 0)
            .ToList();
        return $"{numbers.Count} up to {numbers.DefaultIfEmpty().Max()}";
    }

    private static void CommitKeys(ProcessContext process, int version) => process.KeyValue.OpenRaw("Keys").Transact(changes =>
    {
        changes.Set([(byte)(version % Kept)], Payload.Of(version));
        changes.As<string, int>().Set("version", version);
    });

    private static string ReadKeys(ProcessContext process)
    {
        var keys = process.KeyValue.OpenRaw("Keys");
        var version = keys.As<string, int>().GetOrDefault("version");
        var values = Enumerable.Range(version + 1, Kept).Select(slot => keys.GetOrDefault([(byte)(slot % Kept)])).OfType<byte[]>();
        return $"{version}: {string.Join(' ', values.Select(Payload.Digest))}";
    }

    private static void CommitRows(ProcessContext process, int version) => process.Sqlite.Open("Rows").Transact(changes =>
    {
        changes.Execute($"CREATE TABLE IF NOT EXISTS versions (number INTEGER PRIMARY KEY, payload BLOB)");
        changes.Execute($"DELETE FROM versions WHERE number = {version - Kept}");
        changes.Execute($"INSERT INTO versions VALUES ({version}, {Payload.Of(version)})");
    });

    private static string ReadRows(ProcessContext process)
    {
        var rows = process.Sqlite.Open("Rows");
        var payloads =
            rows.QueryValue<long>($"SELECT count(*) FROM sqlite_schema") == 0
                ? []
                : rows.QueryColumn<byte[]>($"SELECT payload FROM versions ORDER BY number");
        return $"{rows.QueryValue<string>($"PRAGMA integrity_check")}: {string.Join(' ', payloads.Select(Payload.Digest))}";
    }

    private static VfsFile FileOf(ProcessContext process) => process.Vfs.CreateDrive("data").File(process.Address.Process.Name);

    private static byte[]? ReadFile(ProcessContext process) => FileOf(process) is var file && file.Exists() ? file.ReadAllBytes() : null;

    // The first append creates the file before it writes.
    private static string ReadLog(ProcessContext process) => Payload.Digest(ReadFile(process) ?? []);

    // A kill can cut an append short between pages, but a line never crosses one.
    private static byte[] Line(int version) => System.Text.Encoding.ASCII.GetBytes($"{version,63}\n");

    private static byte[] Lines(int version) => [.. Enumerable.Range(1, version).SelectMany(Line)];

    private string Answer(ProcessContext process, string request)
    {
        try
        {
            if (request == "")
                return read(process);
            write(process, int.Parse(request, CultureInfo.InvariantCulture));
            return Done;
        }
        catch (Exception e) when (e is IOException or DatabaseException)
        {
            return e.Message;
        }
    }
}
