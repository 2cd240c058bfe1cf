using System.Collections.Concurrent;
using ProcessLib.ReferenceHost;

namespace ProcessLib.Testing;

/// <summary>
/// One node's imitation of Hyperdrive: a wrapper of each process's host for each subject, and what those share. As a service it answers
/// with what it is sent, which is how a wrapper gets an answer of its own making into a mailbox.
/// </summary>
internal sealed class Imitation : NodeService
{
    public static readonly ProcessId ServiceId = new("hyperdrive", "imitation", "sys");

    private static readonly TimeSpan UsualSpawnTime = TimeSpan.FromSeconds(8);

    private readonly TaskCompletionSource<string> _failure = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly ConcurrentDictionary<ProcessProgram, bool> _probes = [];
    private readonly HashSet<ProcessId> _newChildren = [];
    private readonly TimeSpan _spawnTime;
    private readonly bool _hasFakeClock;

    private Imitation(ImitationSettings settings, bool hasFakeClock)
        : base(ServiceId)
    {
        _spawnTime = settings.SpawnTime ?? (hasFakeClock ? TimeSpan.Zero : UsualSpawnTime);
        (StateTimesOut, _hasFakeClock) = (settings.StateTimesOut, hasFakeClock);
    }

    public override bool IsPublic => true;

    public override bool RunsOnSender => true;

    public override bool MayMessageAll => true;

    public override bool FinishesEveryRequest => true;

    /// <summary>Ends with the first thing that would have aborted or stalled Hyperdrive.</summary>
    public Task<string> Failure => _failure.Task;

    public Func<ProcessId, bool>? StateTimesOut { get; }

    /// <summary>The running processes that have chosen <see cref="OnExit.Restart"/>, and did not start with it.</summary>
    public ConcurrentDictionary<ProcessId, bool> LateRestarters { get; } = [];

    public FileHandles Files { get; private set; } = null!;

    /// <summary>Makes the options those of an imitation, if they ask for one.</summary>
    public static Imitation? Install(ref NodeOptions options, bool hasFakeClock)
    {
        if (options.Services.OfType<ImitationSettings>().FirstOrDefault() is not { } settings)
            return null;
        var (imitation, outer) = (new Imitation(settings, hasFakeClock), options.WrapHost);
        options = options with
        {
            Services = [.. options.Services.Select(service => service == settings ? imitation : service)],
            Permissions = options.Permissions is { Isolate: true } isolated
                ? isolated with { Allow = [.. isolated.Allow, ServiceId.ToString()] }
                : options.Permissions,
            WrapHost = (host, program) =>
            {
                host = imitation.Wrap(host, program);
                return outer?.Invoke(host, program) ?? host;
            },
        };
        return imitation;
    }

    /// <summary>Blocks a process's thread in a way that a test's wait for quiet knows to be idle.</summary>
    public static void Wait(Task task, IProcessHost host) => ProcessInstance.OnThisThread!.Scheduler.Wait(task, host.Stopping);

    /// <summary>A probe leaves messages in its mailbox on purpose.</summary>
    public void AddProbe(ProcessProgram program) => _probes[program] = true;

    public void Warn(string text) => Context.Print(text);

    public void Fail(string text)
    {
        _failure.TrySetResult(text);
        Context.Print(text);
    }

    /// <summary>The child's thread starts before its id is known here, and so waits at the lock.</summary>
    public ProcessId? Spawn(IProcessHost parent, SpawnOptions options, out SpawnError error)
    {
        if (_spawnTime == TimeSpan.Zero)
            return parent.Spawn(options, out error);
        lock (_newChildren)
        {
            var child = parent.Spawn(options, out error);
            if (child is not null)
                _newChildren.Add(child);
            return child;
        }
    }

    protected internal override Task StartAsync(CancellationToken cancellationToken)
    {
        Files = new FileHandles(new DriveFiles(Context.Home));
        return Task.CompletedTask;
    }

    protected internal override ValueTask HandleAsync(ServiceRequest request, CancellationToken cancellationToken)
    {
        request.Respond(new Response(request.Body) { Blob = request.Blob, Metadata = request.Metadata });
        return default;
    }

    protected internal override void OnProcessExited(ProcessExit processExit)
    {
        if (LateRestarters.TryRemove(processExit.Process, out _) && processExit.Reason != ProcessExitReason.Killed)
        {
            Fail($"Hyperdrive would abort: {processExit.Process} has ended with OnExit.Restart, which it did not start with. " +
                "Set \"on_exit\": \"Restart\" in the manifest, or OnExit in its SpawnOptions.");
        }
    }

    private IProcessHost Wrap(IProcessHost host, ProcessProgram program)
    {
        // Hyperdrive has its own terminal, app store and homepage.
        var id = host.Our().Process;
        if (id.Package is { Publisher: "sys", Name: "terminal" or "app-store" or "homepage" })
            return host;
        if (program.Dialect != Dialect.Hyperware)
            throw new ProcessFailedException("Hyperdrive cannot run a Kinode package. Build it again for hyperware:process@1.0.0.");
        if (Files.Disk.FindUnlistedFolderInApi(id.Package) is { } folder)
            Warn($"Hyperdrive would not install the API of {id.Package}: api.zip has no entry for its folder {folder}. Build it again.");

        // There, nothing tells a caller that its target has ended (EXIT-1).
        ProcessInstance.OnThisThread!.Pending.HearsOfEnds = false;
        host = new EthUpdateHost(new LifecycleHost(new TimerHost(new VfsHost(new LogHost(host), this), _hasFakeClock), this), this);
        if (!_probes.ContainsKey(program))
            host = new MailboxHost(host, this);
        bool isChild;
        lock (_newChildren)
            isChild = _newChildren.Remove(id);
        if (isChild)
            Wait(Task.Delay(_spawnTime, host.Time, host.Stopping), host);
        return host;
    }
}
