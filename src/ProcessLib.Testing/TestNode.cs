using Microsoft.Extensions.Time.Testing;
using ProcessLib.ReferenceHost;

namespace ProcessLib.Testing;

/// <summary>A real node for one test, with a fake clock, probes, and a record of what it printed. It suits any test framework.</summary>
public sealed partial class TestNode : IAsyncDisposable
{
    internal static readonly TimeSpan DefaultPatience = TimeSpan.FromSeconds(60);

    private readonly History<Printout> _prints;
    private readonly History<ProcessExit> _exits = new("exits");
    private readonly NodeGroup _group;
    private readonly Imitation? _imitation;
    private readonly Task _failed;
    private volatile bool _hasToldFailure;

    private TestNode(Node node, NodeGroup group, History<Printout> prints, Imitation? imitation, HttpStubs stubs)
    {
        (Node, _group, _prints, _imitation, _stubs) = (node, group, prints, imitation, stubs);
        _failed = imitation is null ? stubs.Failure : Task.WhenAny(stubs.Failure, imitation.Failure);
        node.ProcessExited += _exits.Add;
        _clients = new WebClients(this, group);
    }

    /// <summary>The node itself.</summary>
    public Node Node { get; }

    /// <summary>The node's clock. No timeout, timer or restart happens until the test moves it.</summary>
    /// <remarks>Moving it here waits for nobody. <see cref="AdvanceAsync"/> lets processes keep up.</remarks>
    /// <exception cref="InvalidOperationException">The node was started with another kind of clock.</exception>
    public FakeTimeProvider Clock => _group.Clock;

    /// <summary>How much real time a wait may take before it fails with what did happen. Defaults to 60 s.</summary>
    public TimeSpan Patience { get; set; } = DefaultPatience;

    /// <summary>The prints so far that were within the node's verbosity.</summary>
    public IReadOnlyList<Printout> Prints => _prints.Items;

    /// <summary>Starts a node on a fake clock of its own, which starts at the present.</summary>
    /// <param name="options">The node's options, whose clock is replaced. By default it is <c>fake.dev</c>, in a temporary home.</param>
    public static Task<TestNode> StartAsync(NodeOptions? options = null) => StartInAsync(NodeGroup.On(null), null, options);

    /// <summary>Starts a node on the given clock: a fake one that nodes share, or <see cref="TimeProvider.System"/>.</summary>
    public static Task<TestNode> StartAsync(TimeProvider clock, NodeOptions? options = null) =>
        StartInAsync(NodeGroup.On(clock), clock, options);

    /// <summary>Starts a process that does only what the test tells it.</summary>
    /// <param name="name">A process id, or a name in the package <c>probes:test.os</c>.</param>
    /// <param name="configure">
    /// Changes its definition. By default it is public and may use the network and message every process and service
    /// that exists when it starts; use <see cref="Probe.Allow"/> for later ones.
    /// </param>
    public Probe AddProbe(string name, Func<ProcessDefinition, ProcessDefinition>? configure = null)
    {
        var probe = new Probe(this, IdOf(name));
        _imitation?.AddProbe(probe.Program);
        probe.Address = Start(probe.Address.Process, probe.Program, configure);
        return probe;
    }

    /// <summary>Starts a method as an in-process process, with the defaults of <see cref="AddProbe"/>.</summary>
    public Address AddProcess(string name, Action<ProcessContext> main, Func<ProcessDefinition, ProcessDefinition>? configure = null) =>
        AddProcess(name, ProcessProgram.InProcess(main), configure);

    /// <inheritdoc cref="AddProcess(string, Action{ProcessContext}, Func{ProcessDefinition, ProcessDefinition})"/>
    public Address AddProcess(string name, Func<ProcessContext, Task> main, Func<ProcessDefinition, ProcessDefinition>? configure = null) =>
        AddProcess(name, ProcessProgram.InProcess(main), configure);

    /// <summary>Starts a program, such as a component, with the defaults of <see cref="AddProbe"/>.</summary>
    public Address AddProcess(string name, ProcessProgram program, Func<ProcessDefinition, ProcessDefinition>? configure = null) =>
        Start(IdOf(name), program, configure);

    /// <summary>Calls a process from the host. The fake clock never ends the wait by itself, so <see cref="Patience"/> does.</summary>
    /// <exception cref="SendException">The request was refused, or the test moved the clock past its timeout.</exception>
    public Task<IncomingResponse> CallAsync(Request request) => Within(Node.CallAsync(request), $"a response from {request.Target}");

    /// <inheritdoc cref="CallAsync(Request)"/>
    public Task<IncomingResponse> CallAsync(Address target, string body) => CallAsync(new Request(target, body) { Timeout = Patience });

    /// <summary>Sends <paramref name="request"/> as JSON from the host, and reads the response as JSON.</summary>
    /// <inheritdoc cref="CallAsync(Request)" path="/exception"/>
    public Task<TResponse> CallAsync<[WireType] TRequest, [WireType] TResponse>(Address target, TRequest request) =>
        Within(Node.CallAsync<TRequest, TResponse>(target, request, Patience), $"a response from {target}");

    /// <summary>Waits for a print whose line contains <paramref name="text"/>. One that was made already counts.</summary>
    /// <param name="text">Part of the line.</param>
    /// <param name="occurrence">Which of the matching prints, counting from 1.</param>
    public Task<Printout> WaitForPrintAsync(string text, int occurrence = 1) =>
        UnlessFailed(_prints.WaitAsync(
            print => print.ToString().Contains(text, StringComparison.Ordinal),
            occurrence,
            $"a print with \"{text}\"",
            Patience));

    /// <summary>Waits for a process to end. An end that has happened already counts.</summary>
    /// <param name="process">The process.</param>
    /// <param name="occurrence">Which of its ends, counting from 1.</param>
    public Task<ProcessExit> WaitForExitAsync(ProcessId process, int occurrence = 1) =>
        UnlessFailed(_exits.WaitAsync(exit => exit.Process == process, occurrence, $"{process} to end", Patience));

    /// <summary>
    /// Waits until nothing more will happen unless the test acts or moves the clock: each process waits, and each service has finished
    /// what it was asked. That covers all nodes of this one's network or fake clock, and the messages between them.
    /// </summary>
    /// <exception cref="TimeoutException">Something was still busy after <see cref="Patience"/>. The message names it.</exception>
    public Task WaitUntilIdleAsync() => UnlessFailed(_group.WaitUntilIdleAsync(Patience));

    /// <summary>Moves the clock, and at each timer on the way waits as <see cref="WaitUntilIdleAsync"/> does, first and last too.</summary>
    /// <exception cref="InvalidOperationException">The node was started with another kind of clock.</exception>
    /// <inheritdoc cref="WaitUntilIdleAsync" path="/exception"/>
    public Task AdvanceAsync(TimeSpan time) => UnlessFailed(_group.AdvanceAsync(time, Patience));

    /// <summary>Stops the node.</summary>
    /// <exception cref="InvalidOperationException">
    /// An outgoing request had no stub, or the node imitates Hyperdrive, which would have failed; and no wait said so.
    /// </exception>
    public async ValueTask DisposeAsync()
    {
        _clients.Dispose();
        await Node.DisposeAsync().ConfigureAwait(false);
        if (!_hasToldFailure)
            ThrowIfFailed();
    }

    internal static async Task<TestNode> StartInAsync(NodeGroup group, TimeProvider? clock, NodeOptions? options)
    {
        options ??= new NodeOptions();
        var imitation = Imitation.Install(ref options, hasFakeClock: clock is null or FakeTimeProvider);
        var (prints, stubs) = (new History<Printout>("prints"), new HttpStubs(group.NodesClock));
        options = options with { OnPrint = prints.Add + options.OnPrint, HttpClient = stubs.Install(options.HttpClient) };
        var node = await group.StartAsync(options).ConfigureAwait(false);
        return new TestNode(node, group, prints, imitation, stubs);
    }

    internal async Task<T> Within<T>(Task<T> task, string wanted)
    {
        try
        {
            return await UnlessFailed(task).WaitAsync(Patience).ConfigureAwait(false);
        }
        catch (TimeoutException) when (!task.IsCompleted)
        {
            throw new TimeoutException($"Waited {Patience.TotalSeconds} s for {wanted}. {_prints}");
        }
    }

    /// <summary>Fails a wait if an outgoing request had no stub, or if the imitated Hyperdrive would have aborted or stalled.</summary>
    internal void ThrowIfFailed()
    {
        var (text, cause) = _imitation?.Failure is { IsCompleted: true } imitated ? (imitated.Result, null)
            : _stubs.Failure.IsCompleted ? _stubs.Failure.Result
            : default;
        if (text is null)
            return;
        _hasToldFailure = true;
        throw new InvalidOperationException(text, cause);
    }

    private static ProcessId IdOf(string name) => name.Contains(':') ? ProcessId.Parse(name) : new ProcessId(name, "probes", "test.os");

    private async Task UnlessFailed(Task task)
    {
        await Task.WhenAny(task, _failed).ConfigureAwait(false);
        ThrowIfFailed();
        await task.ConfigureAwait(false);
    }

    private async Task<T> UnlessFailed<T>(Task<T> task)
    {
        await UnlessFailed((Task)task).ConfigureAwait(false);
        return await task.ConfigureAwait(false);
    }

    private Address Start(ProcessId id, ProcessProgram program, Func<ProcessDefinition, ProcessDefinition>? configure)
    {
        var definition = new ProcessDefinition(id, program)
        {
            IsPublic = true,
            Capabilities = [Capability.Network(Node.Name), .. Node.Kernel.Table.All.Select(other => Capability.Messaging(other.Address))],
        };
        return Node.StartProcess(configure?.Invoke(definition) ?? definition);
    }
}
