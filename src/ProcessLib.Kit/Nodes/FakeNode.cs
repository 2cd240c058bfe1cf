using System.Collections.Concurrent;

namespace ProcessLib.Kit;

/// <summary>A node that pkit boots: it needs no chain, takes local commands, and logs to its home.</summary>
internal sealed class FakeNode : IAsyncDisposable
{
    private readonly ConcurrentDictionary<string, string> _assemblies;
    private readonly FileLog _log;
    private readonly string? _temporaryHome;

    private FakeNode(Node node, ConcurrentDictionary<string, string> assemblies, FileLog log, string? temporaryHome) =>
        (Node, _assemblies, _log, _temporaryHome) = (node, assemblies, log, temporaryHome);

    public Node Node { get; }

    /// <summary>What to tell the user once it is up.</summary>
    public string Greeting =>
        $"{Node.Name} is running at {Node.HttpUrl?.ToString().TrimEnd('/')}, with its home in {Node.Home}. " +
        "Type help for commands; Ctrl+C stops it.";

    /// <param name="options">With no home, it gets a temporary one.</param>
    /// <param name="keepData">Whether the home keeps what an earlier node left in it.</param>
    /// <param name="stopping">Gives up.</param>
    public static async Task<FakeNode> StartAsync(NodeOptions options, bool keepData, CancellationToken stopping)
    {
        var temporaryHome = options.Home is null ? Directory.CreateTempSubdirectory("pkit-").FullName : null;
        var home = options.Home ?? temporaryHome!;
        var log = new FileLog(Path.Combine(home, FileLog.FileName));
        var assemblies = new ConcurrentDictionary<string, string>();
        try
        {
            FakeHome.Prepare(home, keepData);
            options = options with
            {
                Home = home,
                Http = options.Http with { ExposeLocal = true, IsFakeNode = true },
                LoggerFactory = log,
                ProgramLoader = (path, _) =>
                    assemblies.TryGetValue(path.TrimStart('/'), out var assembly) ? ProcessProgram.FromAssembly(assembly) : null,
            };
            return new FakeNode(await Node.StartAsync(options, stopping), assemblies, log, temporaryHome);
        }
        catch
        {
            Release(log, temporaryHome);
            throw;
        }
    }

    public async Task InstallAsync(BuiltPackage built, InstallOptions options, CancellationToken stopping)
    {
        foreach (var (file, assembly) in built.Assemblies)
            StandIn($"{built.Package.Id}/pkg/{file}", assembly);
        await BrokerPackage.InstallIfNeededAsync(Node, built.Package, stopping);
        await Node.InstallAsync(built.Package, options, stopping);
    }

    /// <summary>Has an assembly run in place of the file at a VFS path.</summary>
    public void StandIn(string path, string assembly) => _assemblies[path.TrimStart('/')] = assembly;

    public async ValueTask DisposeAsync()
    {
        await Node.DisposeAsync();
        Release(_log, _temporaryHome);
    }

    private static void Release(FileLog log, string? temporaryHome)
    {
        log.Dispose();
        try
        {
            if (temporaryHome is not null)
                Directory.Delete(temporaryHome, recursive: true);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            // Something still has a file open, which is no reason to fail the command.
        }
    }
}
