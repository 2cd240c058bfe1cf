using ProcessLib.Channels;
using ProcessLib.Generated;
using ProcessLib.ReferenceHost;

namespace ProcessLib.Testing;

// The overloads differ in a parameter that is not optional.
#pragma warning disable RS0026

/// <summary>
/// A node of a <see cref="Simulation"/>, through all its crashes. What the test asks of it while it is down waits until it is back.
/// </summary>
public sealed class SimulatedNode
{
    private readonly World _world;
    private readonly Func<NodeOptions> _options;
    private int _boots;
    private bool _hasBroker;

    internal SimulatedNode(World world, string name, Func<NodeOptions> options) => (_world, Name, _options) = (world, name, options);

    /// <summary>Its name.</summary>
    public string Name { get; }

    internal NodeOptions Options { get; private set; } = null!;

    internal NodeRun Run { get; private set; } = null!;

    /// <summary>
    /// Installs a package, and waits until its processes have started. Faults can strike an upgrade, and if the node crashes during
    /// one, it is made again.
    /// </summary>
    /// <param name="path">The package's folder, which is read once for all seeds.</param>
    /// <param name="options">How to install it.</param>
    /// <exception cref="PackageException">The package is wrong, or has crashed on trial.</exception>
    public Task InstallAsync(string path, InstallOptions? options = null) => InstallAsync(_world.Packages.Load(path), options);

    /// <inheritdoc cref="InstallAsync(string, InstallOptions?)"/>
    public Task InstallAsync(Package package, InstallOptions? options = null) => _world.Test.Leave(async () =>
    {
        var light = _world.Packages.Lighten(package ?? throw new ArgumentNullException(nameof(package)));
        for (var isDone = false; !isDone;)
        {
            var run = await ReadyAsync().ConfigureAwait(false);
            var setUps = run.Node.GetPackages().Contains(package.Id) ? 0 : 1;
            _world.Note(Happening.Note, Name, null, $"installs {package.Id}");
            _world.Plan.SetUps += setUps;
            try
            {
                if (package.NeedsBroker && run.Node.Kernel.Table.Find(ChannelBroker.Id) is null)
                {
                    _hasBroker = true;
                    run.Node.StartChannelBroker();
                }

                await AfterAsync(run.Node.InstallAsync(light, options ?? new())).ConfigureAwait(false);
                await run.QuietAsync().ConfigureAwait(false);
                isDone = true;
            }
            catch (Exception) when (run.Scheduler.IsDown)
            {
                // As its operator would, it tries again.
            }
            finally
            {
                _world.Plan.SetUps -= setUps;
            }
        }
    });

    /// <summary>Calls a process from the node's host.</summary>
    /// <param name="request">The request. Without a <see cref="Request.Timeout"/>, the wait is 5 s of virtual time.</param>
    /// <exception cref="SendException">No response came, as when a fault struck.</exception>
    public Task<IncomingResponse> CallAsync(Request request) => _world.Test.Leave(async () =>
    {
        ArgumentNullException.ThrowIfNull(request);
        var run = await ReadyAsync().ConfigureAwait(false);
        var call = run.Node.CallAsync(request);
        await AfterAsync(call).ConfigureAwait(false);
        var response = await call.ConfigureAwait(false);
        _world.Note(Happening.Response, response.Source.ToString(), TraceEvent.Test, TraceEvent.Show(response.Body, response.Blob));
        return response;
    });

    /// <summary>Sends <paramref name="request"/> as JSON from the node's host, and reads the response as JSON.</summary>
    /// <param name="target">A process id on this node, or an address.</param>
    /// <param name="request">What to ask.</param>
    /// <param name="timeout">How long to wait. Defaults to 5 s of virtual time.</param>
    /// <inheritdoc cref="CallAsync(Request)" path="/exception"/>
    public async Task<TResponse> CallAsync<[WireType] TRequest, [WireType] TResponse>(
        string target, TRequest request, TimeSpan? timeout = null)
    {
        var converter = MessageBody.ConverterOf<TResponse>();
        var call = CallAsync(new Request(AddressOf(target), MessageBody.Serialize(request)) { Timeout = timeout });
        return Json.Deserialize((await call.ConfigureAwait(false)).Body.Span, converter);
    }

    /// <summary>Gives a client of the contract that a process serves. A call that fails throws <see cref="SendException"/>.</summary>
    /// <param name="target">A process id on this node, or an address.</param>
    /// <param name="timeout">How long each call waits. Defaults to 5 s of virtual time.</param>
    public T Client<[Contract] T>(string target, TimeSpan? timeout = null)
        where T : class => ContractRegistry.Client<T>(new SimulatedContractChannel(_world, this, AddressOf(target), timeout));

    /// <summary>
    /// A web client of the node's owner, for a process's routes. A request throws <see cref="HttpRequestException"/> if the node crashes
    /// meanwhile, and gets the server's own status if the process does.
    /// </summary>
    /// <param name="app">The id of the process whose paths it takes, such as <c>/api</c>.</param>
    public HttpClient CreateHttpClient(string app)
    {
        var process = ProcessId.Parse(app);
        return new(new MemoryHttpHandler(_world, this, process)) { BaseAddress = UrlOf(process, ""), Timeout = Timeout.InfiniteTimeSpan };
    }

    /// <summary>Opens a WebSocket to a process, as its page would. A crash of the process or the node ends it.</summary>
    /// <param name="app">The process's id.</param>
    /// <param name="path">The path that it bound, with any query.</param>
    /// <exception cref="HttpRequestException">The node refused the handshake, or crashed.</exception>
    public Task<TestSocket> ConnectWebSocketAsync(string app, string path = "/") => _world.Test.Leave(async () =>
    {
        ArgumentNullException.ThrowIfNull(path);
        var process = ProcessId.Parse(app);
        var line = new MemorySocketLine(_world, await ReadyAsync().ConfigureAwait(false), process.At(Name).ToString());
        await line.OpenAsync(UrlOf(process, path)).ConfigureAwait(false);
        return new TestSocket(line, $"{process}{path}");
    });

    /// <summary>
    /// Gives the node as it now runs, for anything else, such as its <see cref="Node.Home"/>. The next crash ends that one.
    /// </summary>
    public Task<Node> GetNodeAsync() => _world.Test.Leave(async () => (await ReadyAsync().ConfigureAwait(false)).Node);

    internal async Task StartAsync()
    {
        _world.Plan.SetUps++;
        try
        {
            await BootAsync().ConfigureAwait(false);
        }
        finally
        {
            _world.Plan.SetUps--;
        }
    }

    internal void Reboot()
    {
        if (_world.IsOver)
            return;
        _world.Note(Happening.Note, Name, null, "boots again");
        var boot = BootAsync();
        _world.Turns.When(() => boot.IsCompleted, _world.Test.Actor, boot.GetAwaiter().GetResult);
    }

    internal async Task<NodeRun> ReadyAsync()
    {
        while (!IsReady())
            await _world.Turns.UntilAsync(IsReady, _world.Test.Actor).ConfigureAwait(false);
        return Run;

        bool IsReady() => Run is { IsUp: true, IsReady: true };
    }

    private static Uri UrlOf(ProcessId app, string path) => new($"http://localhost/{app}/{path.TrimStart('/')}");

    private Address AddressOf(string target)
    {
        ArgumentNullException.ThrowIfNull(target);
        return target.Contains('@') ? Address.Parse(target) : ProcessId.Parse(target).At(Name);
    }

    /// <summary>A crash ends the node's tasks from within its own turn. The test must go on only after that.</summary>
    private async Task AfterAsync(Task task)
    {
        await _world.Turns.UntilAsync(() => task.IsCompleted, _world.Test.Actor).ConfigureAwait(false);
        await task.ConfigureAwait(false);
    }

    private Task BootAsync()
    {
        var given = Options = _options();
        CoreOptions.Check(Name, given.Limits);
        if (given.Services.OfType<ImitationSettings>().Any())
            throw new NodeStartException($"A simulation cannot imitate Hyperdrive. Use {nameof(TestNetwork)} for that.");
        if (_hasBroker)
            given = given with { Processes = node => [node.DefineChannelBroker(), .. Options.Processes?.Invoke(node) ?? []] };

        (Run, _world.Nodes[Name]) = (new NodeRun(_world, this, ++_boots), this);
        return Run.BootAsync(given);
    }
}
