using ProcessLib;
using ProcessLib.ReferenceHost;
using ProcessLib.Testing;
using ProcessLib.TestSupport;

namespace Differential.Tests;

/// <summary>A guest, installed as a package on a node of its own. It is installed again after a case has ended it.</summary>
internal sealed class CaseProcess(Func<Node, ProcessProgram> load) : IAsyncDisposable
{
    private const string Metadata = """{"properties":{"package_name":"cases","publisher":"test.os","current_version":"0.1.0"}}""";

    private const string Manifest = """
        [{
          "process_name": "cases",
          "process_wasm_path": "/cases.wasm",
          "on_exit": "None",
          "request_networking": false,
          "request_capabilities": ["vfs:distro:sys", "timer:distro:sys"],
          "grant_capabilities": [],
          "public": true
        }]
        """;

    private static readonly ProcessId Id = ProcessId.Parse("cases:cases:test.os");
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly TempFolder _package = new();
    private TestNode? _node;
    private ProcessProgram? _program;
    private TaskCompletionSource<ProcessExit>? _exit;

    public async Task<Outcome> RunAsync(string name)
    {
        _node ??= await StartNodeAsync();
        _program ??= load(_node.Node);
        if (_exit is null || _exit.Task.IsCompleted)
        {
            _exit = new(TaskCreationOptions.RunContinuationsAsynchronously);
            await _node.Node.InstallAsync(_package.Path);
        }

        var call = _node.Node.CallAsync(new Request(Id.At(_node.Node.Name), name) { Timeout = Patience });
        await Task.WhenAny(call, _exit.Task);
        if (call.IsCompletedSuccessfully)
            return Parse((await call).Text);

        // A process that still runs here is stuck, and would fail every later case too.
        _node.Node.Kill(Id);
        var exit = await _exit.Task.WaitAsync(Patience);
        return new Outcome.Ended(exit.Error ?? $"{exit.Reason}. {call.Exception?.InnerException?.Message}");
    }

    public async ValueTask DisposeAsync()
    {
        if (_node is not null)
            await _node.DisposeAsync();
        _package.Dispose();
    }

    private static Outcome Parse(string response) => response.Split('\0', 2) switch
    {
        ["returned", var text] => new Outcome.Returned(text),
        ["threw", var rest] when rest.Split('\0', 2) is [var message, var details] => new Outcome.Threw(message, details),
        _ => throw new FormatException($"The guest answered neither a result nor an exception: {response}"),
    };

    private async Task<TestNode> StartNodeAsync()
    {
        // The file only holds the program's place, so that installing again does not copy and compile a large component.
        Directory.CreateDirectory(_package.PathOf("pkg"));
        await File.WriteAllTextAsync(_package.PathOf("pkg/cases.wasm"), "cases");
        await File.WriteAllTextAsync(_package.PathOf("pkg/manifest.json"), Manifest);
        await File.WriteAllTextAsync(_package.PathOf("metadata.json"), Metadata);

        var options = new NodeOptions
        {
            ProgramLoader = (path, _) => path.EndsWith("cases.wasm", StringComparison.Ordinal) ? _program : null,

            // One process runs the cases of some forty libraries, and compiled it starts with half of the usual limit in use.
            Limits = new() { MaxMemoryBytes = 512 << 20 },
        };
        var node = await TestNode.StartAsync(TimeProvider.System, options);
        node.Node.ProcessExited += exit =>
        {
            if (exit.Process == Id)
                _exit?.TrySetResult(exit);
        };
        return node;
    }
}
