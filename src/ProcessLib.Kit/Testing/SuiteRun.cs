using System.IO.Compression;
using ProcessLib.Vfs;

namespace ProcessLib.Kit;

/// <summary>One run of one <c>[[tests]]</c> table, on nodes inside pkit that know only each other (TST-2 to TST-6).</summary>
/// <param name="file">Its file.</param>
/// <param name="suite">The table.</param>
/// <param name="kit">Where progress goes.</param>
/// <param name="onOutput">Gets each line of the nodes and the setup scripts, from any thread.</param>
internal sealed class SuiteRun(TestsFile file, TestSuite suite, KitContext kit, Action<string> onOutput) : IAsyncDisposable
{
    private readonly Dictionary<string, BuiltPackage> _built = [];
    private readonly List<FakeNode> _nodes = [];
    private readonly List<Task> _setupScripts = [];
    private readonly CancellationTokenSource _over = new();

    /// <summary>Gives what failed, or null for a pass.</summary>
    public async Task<string?> RunAsync(BuildSettings settings, CancellationToken stopping)
    {
        await BuildAsync(settings, stopping);
        _setupScripts.AddRange(suite.SetupScripts.Select(RunSetupScriptAsync));
        await kit.Screen.StepAsync("Starting the nodes", null, () => StartNodesAsync(stopping));
        await UploadTestsAsync(_nodes[0], stopping);

        string? failure = null;
        await kit.Screen.StepAsync(
            "Running the tests",
            null,
            async () => failure = (await AskTesterAsync(_nodes[0], suite.Tests, stopping))?.ToString());
        foreach (var command in suite.TestScripts)
        {
            var script = Shell(command);
            script.Variables["PKIT_NODE_URLS"] = string.Join(' ', _nodes.Select(fake => fake.Node.HttpUrl!.ToString().TrimEnd('/')));
            if (await script.RunAsync(kit.Screen.Say, stopping) is not 0 and var exitCode)
                failure ??= $"the script '{command}' exited with {exitCode}";
        }

        return failure;
    }

    public async ValueTask DisposeAsync()
    {
        await _over.CancelAsync();
        await Task.WhenAll(_setupScripts);
        _over.Dispose();
        await Task.WhenAll(_nodes.Select(fake => fake.DisposeAsync().AsTask()));

        // A node starts only in a home that pkit made.
        foreach (var node in suite.Nodes.Take(_nodes.Count).Where(node => !file.KeepsHomes && Directory.Exists(node.Home)))
            Directory.Delete(node.Home!, recursive: true);
    }

    private static async Task WriteAsync(FakeNode fake, string path, ReadOnlyMemory<byte> bytes, CancellationToken stopping)
    {
        var write = new Request(SystemProcesses.Vfs.At(fake.Node.Name), Json.Serialize(new VfsRequest(path, new VfsAction.Write())))
        {
            Blob = new Blob(bytes),
        };
        if (await CallAsync(fake, write, stopping) is var response && response.ReadJson<VfsResponse>() is not VfsResponse.Ok)
            throw new KitException($"{fake.Node.Name} could not store {path}: {response.Text}");
    }

    /// <summary>The VFS and the tester always answer, the tester by the timeout of the tests.</summary>
    private static async Task<IncomingResponse> CallAsync(FakeNode fake, Request request, CancellationToken stopping)
    {
        try
        {
            return await fake.Node.CallAsync(request with { Timeout = Timeout.InfiniteTimeSpan }, stopping);
        }
        catch (SendException e)
        {
            throw new KitException($"{request.Target} did not take the request. Check that no package replaces or kills it.", e);
        }
    }

    /// <summary>Copies a package's components to a drive of the tester.</summary>
    private static async Task UploadAsync(
        FakeNode fake,
        BuiltPackage built,
        string drive,
        Func<string, string> rename,
        CancellationToken stopping)
    {
        using var zip = new ZipArchive(new MemoryStream(built.Package.ZipBytes));
        foreach (
            var entry in zip.Entries.Where(entry =>
                Path.GetExtension(entry.Name) == ".wasm" && !entry.FullName.StartsWith("ui/", StringComparison.Ordinal)))
        {
            var (path, bytes) = ($"{drive}/{Path.GetFileName(rename(entry.FullName))}", new byte[entry.Length]);
            using (var stream = entry.Open())
                stream.ReadExactly(bytes);
            if (built.Assemblies.TryGetValue(entry.FullName, out var assembly))
                fake.StandIn(path, assembly);
            await WriteAsync(fake, path, bytes, stopping);
        }
    }

    private async Task BuildAsync(BuildSettings settings, CancellationToken stopping)
    {
        string[] others = [.. suite.Dependencies, .. suite.Setups.Select(setup => setup.Folder)];
        settings = settings with
        {
            Features = [.. suite.Features, .. settings.Features],
            LocalDependencies =
            [
                .. settings.LocalDependencies,
                .. others.Where(folder => File.Exists(Path.Combine(folder, PackageMetadata.FileName))),
            ],
        };
        foreach (var folder in others.Concat(suite.Tests).Distinct())
        {
            var build = new PackageBuild(folder, null, settings, kit);
            await build.RunUnlessPrebuiltAsync(stopping);

            // Of a mere dependency only the API is needed.
            if (suite.Tests.Contains(folder) || suite.Setups.Any(setup => setup.Folder == folder))
                _built[folder] = build.Load();
        }

        if (suite.Tests.FirstOrDefault(folder => _built[folder].Package.Processes.Count != 1) is { } odd)
            throw new KitException($"{odd} is a test package, so its pkg/manifest.json must list exactly one process: the test.");
    }

    private async Task StartNodesAsync(CancellationToken stopping)
    {
        var net = new NetOptions { Directory = new MemoryPeerDirectory(), TcpPort = 0 };
        foreach (var node in suite.Nodes)
        {
            var options = new NodeOptions
            {
                Name = node.Name,
                Home = node.Home,
                Verbosity = node.Verbosity,
                Http = new HttpOptions { Port = node.Port, Password = node.Password },
                Net = net,
                OnPrint = kit.Screen.Relay(print => onOutput($"{node.Name} | {print}")),
            };
            _nodes.Add(await FakeNode.StartAsync(options, keepData: false, stopping));
        }

        foreach (var fake in _nodes)
        {
            // Once the tester has answered, its drives exist.
            await AskTesterAsync(fake, [], stopping);
            foreach (var setup in suite.Setups)
                await UploadAsync(fake, _built[setup.Folder], TesterProcess.SetupDrive, path => path, stopping);
            foreach (var setup in suite.Setups.Where(setup => setup.IsInstalled))
                await fake.InstallAsync(_built[setup.Folder], new InstallOptions(), stopping);
        }
    }

    private async Task UploadTestsAsync(FakeNode master, CancellationToken stopping)
    {
        var capabilities = new Dictionary<string, TestCapabilities>();
        foreach (var folder in suite.Tests)
        {
            // The tester knows a test by the name of its folder.
            var (name, test) = (Path.GetFileName(folder), _built[folder].Package.Processes[0]);
            await UploadAsync(
                master,
                _built[folder],
                TesterProcess.TestsDrive,
                path => "/" + path == test.WasmPath ? name + ".wasm" : path,
                stopping);
            capabilities[name] = new TestCapabilities(test.RequestCapabilities, test.GrantCapabilities);
        }

        await WriteAsync(master, TesterProcess.CapabilitiesPath, Json.Serialize(capabilities), stopping);
    }

    private async Task<TestFailure?> AskTesterAsync(FakeNode fake, IEnumerable<string> tests, CancellationToken stopping)
    {
        var run = new TesterRequest.Run(
            [.. suite.Nodes.Select(node => node.Name)],
            [.. tests.Select(folder => Path.GetFileName(folder))],
            suite.TimeoutSeconds);
        var response = await CallAsync(
            fake,
            new Request(TesterProcess.Id.At(fake.Node.Name), Json.Serialize<TesterRequest>(run)),
            stopping);
        return TesterResponse.Decode(response.Body.Span);
    }

    /// <summary>It runs beside the tests, as a server would, and is ended with them.</summary>
    private async Task RunSetupScriptAsync(string command)
    {
        try
        {
            if (await Shell(command).RunAsync(line => onOutput($"setup | {line}"), _over.Token) is not 0 and var exitCode)
                kit.Screen.Say($"warning: the setup script '{command}' exited with {exitCode}");
        }
        catch (KitException e)
        {
            kit.Screen.Say("warning: " + e.Message);
        }
        catch (OperationCanceledException)
        {
            // The tests are over.
        }
    }

    private ChildProcess Shell(string command)
    {
        if (OperatingSystem.IsWindows())
            return new ChildProcess("cmd", ["/d", "/c", command], file.Folder, "Scripts need it on the PATH.");

        // kit finds a script beside the file without a "./".
        var program = command.Split(' ')[0];
        var isBeside = !program.Contains('/') && File.Exists(Path.Combine(file.Folder, program));
        return new ChildProcess("bash", ["-c", isBeside ? "./" + command : command], file.Folder, "Scripts need it on the PATH.");
    }
}
