using System.Globalization;
using System.Text;
using ProcessLib.Databases;
using ProcessLib.Vfs;

namespace ProcessLib.Durability.Tests;

/// <summary>A package that keeps one text in each kind of store.</summary>
internal static class Customer
{
    public const string Nothing = "state -; kv -; sql -; file -";

    public static PackageId Id { get; } = new("shop", "acme.os");

    public static NodeOptions OptionsFor(string? home, string name = "fake.os") => new()
    {
        Home = home,
        Name = name,
        ProgramLoader = (_, file) => Encoding.UTF8.GetString(file.Span) == "customer" ? ProcessProgram.InProcess(Serve) : null,
    };

    public static Package PackageOf(PackageId? id = null) => Packages.Of(id ?? Id, ["main"], "customer");

    /// <summary>What <c>read</c> gives after <c>write TEXT</c>.</summary>
    public static string Holding(string text) => $"state {text}; kv {text}; sql {text}; file {text}";

    public static async Task<string> AskAsync(this Node node, string body, PackageId? id = null) =>
        (await node.CallAsync(new Request(new ProcessId("main", id ?? Id).At(node.Name), body) { Timeout = TimeSpan.FromSeconds(60) }))
        .Text;

    public static string Answer(ProcessContext process, string request)
    {
        try
        {
            return request.Split(' ', 2) switch
            {
                ["write", var text] => Write(process, text),
                ["read"] => Read(process),
                ["capabilities"] =>
                    string.Join('\n', process.GetCapabilities().Select(held => held.ToString()).Order(StringComparer.Ordinal)),
                ["step", var number] => Step(process, int.Parse(number, CultureInfo.InvariantCulture)),
                _ => Steps(process),
            };
        }
        catch (Exception e) when (e is IOException or DatabaseException)
        {
            return e.Message;
        }
    }

    private static void Serve(ProcessContext process)
    {
        while (true)
        {
            if (process.Receive() is IncomingRequest request)
                request.Respond(new Response(Answer(process, request.Text)));
        }
    }

    private static string Write(ProcessContext process, string text)
    {
        process.SetStateBytes(Encoding.UTF8.GetBytes(text));
        process.KeyValue.Open<string, string>("keys").Set("text", text);
        var rows = process.Sqlite.Open("rows");
        rows.Execute($"CREATE TABLE IF NOT EXISTS texts (text TEXT)");
        rows.Execute($"INSERT INTO texts VALUES ({text})");
        process.Vfs.CreateDrive("files").Directory("in/here").Create().File("text").WriteAllText(text);
        return "done";
    }

    private static string Read(ProcessContext process)
    {
        var (rows, file) = (process.Sqlite.Open("rows"), process.Vfs.Drive(process.Package, "files").File("in/here/text"));
        var state = process.GetStateBytes() is { } bytes ? Encoding.UTF8.GetString(bytes) : "-";
        var row = HasTables(rows) ? rows.QueryValue<string>($"SELECT text FROM texts ORDER BY rowid DESC LIMIT 1") : "-";
        var key = process.KeyValue.Open<string, string>("keys").GetOrDefault("text") ?? "-";
        return $"state {state}; kv {key}; sql {row}; file {(file.Exists() ? file.ReadAllText() : "-")}";
    }

    private static bool HasTables(SqliteDatabase database) => database.QueryValue<long>($"SELECT count(*) FROM sqlite_schema") > 0;

    /// <summary>Writes a number to each store in turn, in every way that a file can change.</summary>
    private static string Step(ProcessContext process, int number)
    {
        var (drive, bytes) = (process.Vfs.CreateDrive("steps"), BitConverter.GetBytes(number));
        drive.File("whole").WriteAllBytes(bytes);
        drive.File("log").AppendAllBytes(bytes);
        using (var inPlace = drive.File("in-place").OpenWrite())
            inPlace.Write(bytes);
        if (number == 1)
            drive.Directory("moved-1").Create().File("inside").WriteAllText("here");
        else
            drive.Directory($"moved-{number - 1}").MoveTo(drive.Directory($"moved-{number}"));
        var rows = process.Sqlite.Open("steps");
        rows.Execute($"CREATE TABLE IF NOT EXISTS steps (number INTEGER)");
        rows.Execute($"INSERT INTO steps VALUES ({number})");
        process.KeyValue.Open<string, int>("steps").Set("number", number);
        process.SetStateBytes(bytes);
        return "done";
    }

    /// <summary>The number in each store, in the order in which <see cref="Step"/> writes them.</summary>
    private static string Steps(ProcessContext process)
    {
        var drive = process.Vfs.CreateDrive("steps");
        var moved = drive.List().OfType<VfsDirectory>().Single();
        int[] numbers =
        [
            BitConverter.ToInt32(drive.File("whole").ReadAllBytes()),
            (int)drive.File("log").GetLength() / sizeof(int),
            BitConverter.ToInt32(drive.File("in-place").ReadAllBytes()),
            moved.File("inside").ReadAllText() == "here" ? int.Parse(moved.Name["moved-".Length..], CultureInfo.InvariantCulture) : -1,
            (int)process.Sqlite.Open("steps").QueryValue<long>($"SELECT count(*) FROM steps"),
            process.KeyValue.Open<string, int>("steps").GetOrDefault("number"),
            BitConverter.ToInt32(process.GetStateBytes()),
        ];
        return string.Join(' ', numbers);
    }
}
