using System.Runtime.CompilerServices;
using ProcessLib.Hosting;

namespace ProcessLib;

/// <summary>
/// The running process: its address, messages, capabilities, state and children. Service clients hang off it.
/// A process has one thread, and <c>await</c> returns to it.
/// </summary>
public sealed partial class ProcessContext
{
    [ThreadStatic]
    private static ProcessContext? s_current;

    private readonly IProcessPlatform _platform;
    private Dictionary<Type, object>? _features;

    internal ProcessContext(IProcessPlatform platform)
    {
        _platform = platform;
        Address = platform.Our();
        Scheduler = new ProcessScheduler(this, platform);
        Exchange = new Exchange(this, platform);
        Pump = new MessagePump(this, platform);
    }

    /// <summary>The process that this thread runs.</summary>
    /// <exception cref="InvalidOperationException">The thread is not a process's.</exception>
    public static ProcessContext Current => s_current ?? throw new InvalidOperationException(
        "This thread is not running a process. A process program is started by a node: use `pkit run`, or Node.StartProcess. " +
        "Inside one, stay off other threads: await without Task.Run or ConfigureAwait(false).");

    /// <summary>This process's address, with the node's real name.</summary>
    public Address Address { get; }

    /// <summary>This process's package.</summary>
    public PackageId Package => Address.Package;

    /// <summary>The node's clock, as far as this process can see it.</summary>
    public TimeProvider Time => _platform.Time;

    /// <summary>
    /// The WIT functions as they are, for tools that test a host. Receiving through them hides the prompt from
    /// <see cref="IncomingRequest.Respond(Response)"/>, so use one or the other.
    /// </summary>
    public IStandard Standard => _platform;

    /// <summary>What the node does when this process ends.</summary>
    /// <remarks>Hyperdrive aborts when a process ends with <see cref="OnExit.Restart"/> that did not start with it.</remarks>
    public OnExit OnExit
    {
        get => Own().GetOnExit();
        set => Own().SetOnExit(value ?? throw new ArgumentNullException(nameof(value)));
    }

    /// <summary>Commands for the kernel.</summary>
    [RequiresService("kernel:distro:sys")]
    public KernelClient Kernel => Feature(static process => new KernelClient(process));

    internal static ProcessContext? OnThisThread
    {
        get => s_current;
        set => s_current = value;
    }

    internal ProcessScheduler Scheduler { get; }

    internal Exchange Exchange { get; }

    internal MessagePump Pump { get; }

    /// <summary>Runs when <c>Main</c> has returned or thrown. Unlike on-exit requests, it goes together with a restart.</summary>
    internal Action? Ending { get; set; }

    /// <summary>The address of <paramref name="process"/> on this node.</summary>
    public Address Local(ProcessId process) => new(Address.Node, process ?? throw new ArgumentNullException(nameof(process)), default);

    /// <summary>Prints on the node's terminal.</summary>
    /// <param name="text">The text. The node puts the package's id before it.</param>
    /// <param name="verbosity">0 always shows, 1 is for debugging, and 2 and 3 are for ever finer detail.</param>
    public void Print(string text, byte verbosity = 0) => _platform.PrintToTerminal(verbosity, text ?? "");

    /// <summary>Starts a child process in this package. This process needs messaging for the VFS, to read the component.</summary>
    /// <remarks>
    /// Hyperdrive takes many seconds to start one. Until the child has answered, a call with no timeout allows it a minute for that.
    /// </remarks>
    /// <exception cref="SpawnException">The name is taken, or there is no component at the path.</exception>
    [RequiresService("vfs:distro:sys")]
    public Address Spawn(SpawnOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);

        // The node would end this process for a bad name.
        if (options.Name is { } name && !IdSyntax.IsValidName(name))
            throw new ArgumentException($"'{name}' cannot name a process: use lower-case letters, digits and '-'.", nameof(options));
        var child = Own().Spawn(options, out var error) ?? throw new SpawnException(error, options);
        (Exchange.NewChildren ??= new NewChildren(Exchange)).Add(child);
        return Local(child);
    }

    /// <summary>Lists the capabilities that this process holds, in no set order.</summary>
    public IReadOnlyList<Capability> GetCapabilities() => Own().OurCapabilities();

    /// <summary>
    /// Whether this process holds <paramref name="capability"/>. An issuer on the node <c>our</c> means one on this node.
    /// </summary>
    public bool Holds(Capability capability)
    {
        ArgumentNullException.ThrowIfNull(capability);
        var issuer = capability.Issuer;
        return GetCapabilities()
            .Contains(issuer.Node == Address.OurNode ? new Capability(Local(issuer.Process), capability.Params) : capability);
    }

    /// <summary>Keeps capabilities that a message offered, or that this process issues. The node skips any others.</summary>
    public void SaveCapabilities(params IReadOnlyList<Capability> capabilities) => Own().SaveCapabilities(capabilities);

    /// <summary>Gives capabilities up. Those not held are ignored.</summary>
    public void DropCapabilities(params IReadOnlyList<Capability> capabilities) => Own().DropCapabilities(capabilities);

    /// <summary>Gives this process's one <typeparamref name="T"/>, made on first use, so that a package needs no static state.</summary>
    public T Feature<T>(Func<ProcessContext, T> create)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(create);
        _features ??= [];
        if (!_features.TryGetValue(typeof(T), out var feature))
            _features[typeof(T)] = feature = create(this);
        return (T)feature;
    }

    /// <summary>In-process, a call from a pool thread would corrupt the prompt, so it fails plainly.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal IProcessPlatform Own() => s_current == this ? _platform : throw WrongThread();

    private InvalidOperationException WrongThread() => new(
        $"{Address} was called from another thread. A process has one thread: await without Task.Run or ConfigureAwait(false).");

    /// <summary>A number that nobody can guess.</summary>
    internal long NewSecret()
    {
        // This call does nothing but mark the place in a recording, where a component's runtime has draws of its own.
        _platform.GetOnExit();
        Span<byte> bytes = stackalloc byte[16];
        _platform.Draw(bytes);
        return BitConverter.ToUInt32(bytes) | ((long)BitConverter.ToUInt32(bytes[12..]) << 32);
    }
}
