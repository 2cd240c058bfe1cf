using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Json;
using ProcessLib.Vfs;

namespace ProcessLib.ReferenceHost;

/// <summary><c>tester:tester:sys</c>, which runs test packages on a fake node (TST-2 to TST-6).</summary>
internal sealed class TesterProcess(ProcessContext process)
{
    public const string SetupDrive = "/tester:sys/setup";
    public const string TestsDrive = "/tester:sys/tests";
    public const string CapabilitiesPath = TestsDrive + "/capabilities.json";

    public static ProcessId Id { get; } = new("tester", "tester", "sys");

    public static BuiltInPackage BuiltIn { get; } = new(Id.Package.ToString())
    {
        IsWanted = options => options.Http.IsFakeNode,
        Processes = [new(Id.Name, _ => process => new TesterProcess(process).Serve()) { IsPublic = true, IsRoot = true }],
    };

    private void Serve()
    {
        foreach (var drive in (string[])[SetupDrive, TestsDrive])
        {
            // kit uploads the tests through the RPC endpoint.
            process.Vfs.CreateDrive(Path.GetFileName(drive));
            process.Kernel.Grant(
                SystemProcesses.HttpServer,
                VfsCapabilities.Read(process.Address.Node, drive),
                VfsCapabilities.Write(process.Address.Node, drive));
        }

        // Tests get all that the tester holds, and should not pass on rights that Hyperdrive's would not give them.
        process.DropCapabilities([.. process.GetCapabilities().Where(capability => capability.Params == """{"root":true}""")]);
        while (true)
        {
            if (process.Receive() is IncomingRequest request && AsRun(request) is { } run)
                request.Respond(TesterResponse.Encode(RunAll(request, run)));
        }
    }

    private TesterRequest.Run? AsRun(IncomingRequest request) =>
        request.Source.Node == process.Address.Node && Json.TryDeserialize<TesterRequest>(request.Body.Span, out var body)
            ? (TesterRequest.Run)body
            : null;

    private TestFailure? RunAll(IncomingRequest request, TesterRequest.Run run)
    {
        if (run.InputNodeNames.Count == 0)
            return Fail("input_node_names is empty. Name the nodes, the one that runs the tests first.");
        if (run.InputNodeNames[0] != process.Address.Node)
            return null;
        request.Defer();
        try
        {
            var listing = process.Vfs.File(CapabilitiesPath);
            var wishes = listing.Exists() ? listing.ReadJson<Dictionary<string, TestCapabilities>>() : [];
            return run.TestNames.Select(name => RunOne(name, wishes.GetValueOrDefault(name) ?? new([], []), request.Body, run.TestTimeout))
                .FirstOrDefault(failure => failure is not null);
        }
        catch (Exception e) when (e is VfsException or JsonException or FormatException or SpawnException or SendException)
        {
            return Fail($"could not run the tests: {e.Message}");
        }
    }

    private TestFailure? RunOne(string name, TestCapabilities wishes, ReadOnlyMemory<byte> body, ulong seconds)
    {
        if (name.Contains('/'))
            return Fail($"'{name}' cannot name a test. Give the name of a file in {TestsDrive}, without .wasm.");
        var held = process.GetCapabilities();
        wishes = new(KinodeManifest.Requests(wishes.RequestCapabilities, process.Package), KinodeManifest.Grants(wishes.GrantCapabilities));
        foreach (var request in wishes.RequestCapabilities.Where(request => !held.Contains(request.AsRequest(process.Address.Node))))
        {
            if (process.Kernel.GetProcess(request.Process) is { IsPublic: false })
                process.Print(
                    $"{name} cannot message {request.Process}, which is private. " +
                    $"Add \"{Id}\" to \"grant_capabilities\" in that one's manifest."
                );
        }

        // Its last words tell of a crash at once, in place of a timeout.
        var test = process.Spawn(new SpawnOptions($"{TestsDrive}/{name}.wasm")
        {
            OnExit = OnExit.Send(new Request(process.Address, "")),
            Capabilities = held,
            Grants = [.. wishes.GrantCapabilities.Select(grant => grant.AsGrant()), new(SystemProcesses.Timer)],
        });
        try
        {
            return Await(name, new Request(test, body) { TimeoutSeconds = seconds, Context = Encoding.UTF8.GetBytes(test.Process.Name) });
        }
        finally
        {
            process.Kernel.Kill(test.Process);
        }
    }

    private TestFailure? Await(string name, Request run)
    {
        process.Send(run);
        while (true)
        {
            switch (process.Receive())
            {
                case IncomingResponse { Context: { } context } response when context.Span.SequenceEqual(run.Context!.Value.Span):
                    return Json.TryDeserialize<TesterResponse>(response.Body.Span, out _)
                        ? TesterResponse.Decode(response.Body.Span)
                        : Fail(
                            $"{name} answered with something that is no verdict. " +
                            $"Write it with {nameof(PackageTest)}.{nameof(PackageTest.Run)}.",
                            name);
                case SendError { Reason: not (SendErrorReason.TimedOut or SendErrorReason.Unknown) } error
                    when error.Request.Target == run.Target:
                    return Fail($"{name} did not answer. {error}", name);
                case SendError error when error.Request.Target == run.Target:
                    return Fail($"{name} did not answer within {run.TimeoutSeconds} s. If it needs longer, raise timeout_secs.");
                case IncomingRequest { Body.IsEmpty: true } farewell when farewell.Source == run.Target:
                    return Fail($"{name} ended without an answer.", name);
                case IncomingRequest other when AsRun(other) is not null:
                    other.Respond(TesterResponse.Encode(Fail("tests are running already. Wait for them to end.")));
                    break;
            }
        }
    }

    private TestFailure Fail(string message, string test = "tester", [CallerLineNumber] int line = 0)
    {
        process.Print(message);
        return new TestFailure(test, $"{nameof(TesterProcess)}.cs", (uint)line, 1);
    }
}

/// <summary>A test's entry in <c>capabilities.json</c>, which is that of its manifest (TST-3).</summary>
[Wire]
[WireDefault]
internal sealed record TestCapabilities(
    IReadOnlyList<CapabilityEntry> RequestCapabilities,
    IReadOnlyList<CapabilityEntry> GrantCapabilities);
