using System.Collections.Concurrent;
using System.Text;

namespace ProcessLib.Tests;

/// <summary>Packages whose processes are a test's own methods.</summary>
public abstract class UpgradeFixture : PackageFixture
{
    protected const string Main = "main:app:test.os";
    protected const string Services = """
        "sqlite:distro:sys","kv:distro:sys","vfs:distro:sys","http-server:distro:sys"
        """;

    protected static readonly PackageId App = new("app", "test.os");

    /// <summary>A trial of only the start, which needs no clock.</summary>
    protected static readonly InstallOptions OnTrial = new() { TrialTime = TimeSpan.Zero };

    private readonly ConcurrentDictionary<string, Action<ProcessContext>> _code = [];

    protected override NodeOptions Options => base.Options with
    {
        ProgramLoader = (path, file) =>
            _code.TryGetValue(Encoding.UTF8.GetString(file.Span), out var main) ? ProcessProgram.InProcess(main) : Guests.Load(path, file),
    };

    /// <summary>Answers each request with what the handler gives.</summary>
    protected static void Serve(ProcessContext process, Func<IncomingRequest, string> handler)
    {
        while (true)
        {
            if (process.Receive() is IncomingRequest request)
                request.Respond(handler(request));
        }
    }

    /// <summary>Keeps a count in its state, in SQLite and in the key-value store. It answers with its version and all three.</summary>
    protected static void Ledger(ProcessContext process)
    {
        var (db, kv) = (process.Sqlite.Open("db"), process.KeyValue.Open<string, int>("kv"));
        db.Execute($"CREATE TABLE IF NOT EXISTS entries (n INTEGER)");
        Serve(process, request =>
        {
            process.TryGetState(out int count);
            if (request.Text == "add")
            {
                process.SetState(++count);
                db.Execute($"INSERT INTO entries VALUES ({count})");
                kv.Set("count", count);
            }

            return $"old {count} {db.QueryValue<long>($"SELECT count(*) FROM entries")} {kv.Get("count")}";
        });
    }

    /// <summary>Leaves all that <see cref="Ledger"/> keeps in a form that it cannot read.</summary>
    protected static void Migrate(ProcessContext process)
    {
        process.SetState("another shape");
        process.Sqlite.Open("db").Execute($"DROP TABLE IF EXISTS entries; CREATE TABLE others (n INTEGER)");
        process.KeyValue.Open<string, string>("kv").Set("count", "another shape");
        process.Sqlite.Open("extra").Execute($"CREATE TABLE extra (n INTEGER)");
    }

    protected static void MigrateAndThrow(ProcessContext process)
    {
        Migrate(process);
        throw new FormatException("the new version is no good");
    }

    protected static async Task<T> ThrownBy<T>(Task task)
        where T : Exception
    {
        try
        {
            await task.WaitAsync(60 * Second);
        }
        catch (T e)
        {
            return e;
        }

        throw new AssertionException($"Expected {typeof(T).Name}, but it succeeded.");
    }

    /// <summary>The text of a .wasm file that runs this.</summary>
    protected string Code(Action<ProcessContext> main)
    {
        var text = $"code {Guid.NewGuid()}";
        _code[text] = main;
        return text;
    }

    protected Draft Version(Action<ProcessContext> main) => Draft().Process("main", Code(main), requests: Services);

    protected Task Install(Draft draft, InstallOptions options, CancellationToken cancellationToken = default) =>
        Node.InstallAsync(Package.Load(draft.Folder), options, cancellationToken).WaitAsync(Test.Patience, CancellationToken.None);

    /// <summary>The home as a kill of the node would leave it now.</summary>
    protected string CopyHome()
    {
        var copy = NewFolder();
        foreach (var folder in Directory.GetDirectories(Node.Home, "*", SearchOption.AllDirectories))
            Directory.CreateDirectory(Path.Combine(copy, Path.GetRelativePath(Node.Home, folder)));
        foreach (var file in Directory.GetFiles(Node.Home, "*", SearchOption.AllDirectories))
        {
            if (Path.GetFileName(file) != "node.lock" && !file.EndsWith("-shm", StringComparison.Ordinal))
                File.Copy(file, Path.Combine(copy, Path.GetRelativePath(Node.Home, file)));
        }

        return copy;
    }
}
