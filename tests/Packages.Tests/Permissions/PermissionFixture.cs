using System.Collections.Concurrent;

namespace ProcessLib.Tests;

/// <summary>Packages whose processes do what a test tells them, with no more rights than their install gave them.</summary>
public abstract class PermissionFixture : PackageFixture
{
    protected const string A = "main:a:test.os", B = "main:b:test.os";
    protected const string Vfs = "\"vfs:distro:sys\"";
    protected const string VfsRoot = """{"process":"vfs:distro:sys","params":{"root":true}}""";

    private readonly ConcurrentDictionary<string, Func<ProcessContext, IncomingRequest, string?>> _orders = [];

    /// <summary>The requests that any of them got and that were not orders, as "receiver: text".</summary>
    protected ConcurrentQueue<string> Heard { get; } = [];

    protected override NodeOptions Options => base.Options with
    {
        ProgramLoader = (path, file) => file.Span.SequenceEqual("puppet"u8) ? ProcessProgram.InProcess(Obey) : Guests.Load(path, file),
    };

    protected string Printed => string.Join('\n', Test.Prints.Select(print => print.Text));

    [SetUp]
    public void Forget() => Heard.Clear();

    protected static string Ping(ProcessContext process, string target)
    {
        try
        {
            return process.Call(Ask(process.Local(ProcessId.Parse(target)), "ping")).Text;
        }
        catch (SendException)
        {
            return "refused";
        }
    }

    protected static string Read(ProcessContext process, string path) =>
        process.Call(Ask(process.Local(SystemProcesses.Vfs), $$"""{"path":"{{path}}","action":"Len"}""")).Text;

    protected Task Reboot(PermissionOptions permissions) => Reboot(Options with { Permissions = permissions });

    protected Draft Tenant(string name, string requests = "", string grants = "", bool isPublic = true, bool networking = false)
    {
        var draft = Draft(name).Process("main", "puppet", requests, grants, isPublic);
        var manifest = File.ReadAllText(draft.PathOf("pkg/manifest.json"));
        return networking ? draft.Write("pkg/manifest.json", manifest.Replace("networking\":false", "networking\":true")) : draft;
    }

    protected Task Install(Draft draft, string[] allow) =>
        Node.InstallAsync(Package.Load(draft.Folder), new InstallOptions { Allow = allow });

    protected Task<string> In(string process, Func<ProcessContext, string> order) => In(process, (context, _) => order(context));

    /// <summary>An order that gives null has seen to the answer itself.</summary>
    protected Task<string> In(string process, Func<ProcessContext, IncomingRequest, string?> order) => Call(process, Order(order));

    protected string Order(Func<ProcessContext, IncomingRequest, string?> order)
    {
        var key = Guid.NewGuid().ToString();
        _orders[key] = order;
        return key;
    }

    protected Task<string> Ping(string from, string to) => In(from, process => Ping(process, to));

    protected Task<string> Spawn(string parent, Func<SpawnOptions, SpawnOptions> configure) => In(parent, process =>
        process.Spawn(configure(new SpawnOptions($"/{process.Package}/pkg/main.wasm") { Name = "child" })).Process.ToString());

    protected ProcessInfo InfoOf(string process) => Node.GetProcesses()[ProcessId.Parse(process)];

    protected string WithheldFrom(string process) =>
        Node.GetWithheldPermissions(ProcessId.Parse(process).Package).GetValueOrDefault(ProcessId.Parse(process))?.ToString() ?? "";

    private void Obey(ProcessContext process)
    {
        while (true)
        {
            if (process.Receive() is not IncomingRequest request)
                continue;
            if (!_orders.TryRemove(request.Text, out var order))
            {
                Heard.Enqueue($"{process.Address.Process}: {request.Text}");
                order = (_, _) => "pong";
            }

            string? answer;
            try
            {
                answer = order(process, request);
            }
            catch (Exception e) when (e is not OperationCanceledException)
            {
                answer = e.Message;
            }

            if (answer == "end")
                return;
            if (answer is not null && request.ExpectsResponse)
                request.Respond(answer);
        }
    }
}
