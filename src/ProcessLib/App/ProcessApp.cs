using System.Diagnostics.CodeAnalysis;
using Microsoft.Extensions.Logging;
using ProcessLib.Generated;
using ProcessLib.Guest;

namespace ProcessLib;

/// <summary>
/// A process whose loop the library runs: add handlers, state and timers, then call <see cref="Run"/>. Handlers share one thread,
/// and take turns where they await. One that throws is logged, and the app goes on.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "A token source without a timer holds nothing, and its token outlives Run.")]
public sealed partial class ProcessApp
{
    private readonly CancellationTokenSource _stopping = new();
    private readonly TaskCompletionSource _stopped = new();
    private readonly List<Func<Task>> _onStart = [];
    private readonly List<Func<Task>> _onStop = [];
    private List<Action>? _onRunning = [];
    private Dictionary<Type, object>? _features;
    private IAppState? _state;

    [DynamicDependency(nameof(AppRehearsal.Copies), typeof(AppRehearsal))]
    private ProcessApp(ProcessContext process)
    {
        Process = process;
        process.Logging.UseAppDefaults();
    }

    /// <summary>The process: its address, calls and service clients.</summary>
    public ProcessContext Process { get; }

    /// <summary>The process's logger, to which the app also reports failed handlers and requests that it does not understand.</summary>
    public ILogger Logger => Process.Logger;

    /// <summary>Is cancelled by <see cref="Stop"/>. A process that the node kills gets no notice.</summary>
    public CancellationToken Stopping => _stopping.Token;

    /// <summary>How long <see cref="Stop"/> lets handlers and background tasks finish. Defaults to 5 s.</summary>
    public TimeSpan StopTimeout { get; set; } = TimeSpan.FromSeconds(5);

    internal bool HasStarted { get; private set; }

    /// <summary>Makes the current process an app.</summary>
    public static ProcessApp Create() => new(ProcessContext.Current);

    /// <summary>Loads the app's persistent state, which starts as a new <typeparamref name="T"/>.</summary>
    /// <inheritdoc cref="State{T}(Func{T})" path="/exception"/>
    public AppState<T> State<[WireType] T>()
        where T : new() => State(static () => new T());

    /// <summary>Loads the app's persistent state, or makes the <paramref name="initial"/> one if none is stored.</summary>
    /// <exception cref="StateException">What is stored is not a <typeparamref name="T"/>. It is left as it is.</exception>
    /// <exception cref="InvalidOperationException">The app has a state already.</exception>
    public AppState<T> State<[WireType] T>(Func<T> initial)
    {
        ArgumentNullException.ThrowIfNull(initial);
        if (_state is not null)
            throw new InvalidOperationException("A process has one state. Call State once, with a type that has all that you keep.");
        var state = new AppState<T>(this, MessageBody.ConverterOf<T>().Exact, initial);
        _state = state;
        return state;
    }

    /// <summary>
    /// As <see cref="State{T}(Func{T})"/>, for an app whose state had another type before. If what is stored is no
    /// <typeparamref name="T"/> but a <typeparamref name="TOld"/>, it is replaced with what <paramref name="upgrade"/> makes of it.
    /// </summary>
    /// <typeparam name="T">The state's type. It must require a field that the old one lacks, or an old state would pass for it.</typeparam>
    /// <typeparam name="TOld">The type that an earlier version stored.</typeparam>
    /// <exception cref="StateException">What is stored is neither. It is left as it is.</exception>
    public AppState<T> State<[WireType] T, [WireType] TOld>(Func<T> initial, Func<TOld, T> upgrade)
    {
        ArgumentNullException.ThrowIfNull(upgrade);
        try
        {
            return State(initial);
        }
        catch (StateException) when (Process.GetStateBytes() is { } stored
            && Json.TryDeserialize(stored, WireRegistry.ForStored(MessageBody.ConverterOf<TOld>().Exact), out var old))
        {
            Process.SetState(upgrade(old));
            return State(initial);
        }
    }

    /// <summary>Adds work for <see cref="Run"/> to do, in order, before any request is handled. If it throws, the process ends.</summary>
    public void OnStart(Action work) => OnStart(AsTask(work));

    /// <inheritdoc cref="OnStart(Action)"/>
    public void OnStart(Func<Task> work)
    {
        ArgumentNullException.ThrowIfNull(work);
        if (_onRunning is null)
            throw new InvalidOperationException("The app has started already. Call OnStart before Run.");
        _onStart.Add(work);
    }

    /// <summary>Adds work to do, in order, after <see cref="Stop"/> and before <see cref="Run"/> returns.</summary>
    public void OnStop(Action work) => OnStop(AsTask(work));

    /// <inheritdoc cref="OnStop(Action)"/>
    public void OnStop(Func<Task> work) => _onStop.Add(work ?? throw new ArgumentNullException(nameof(work)));

    /// <summary>Handles messages until <see cref="Stop"/>.</summary>
    public void Run()
    {
        Process.Own();
        if (HasStarted)
            throw new InvalidOperationException("An app runs once.");
        HasStarted = true;
        Start();
        var (pump, stopped) = (Process.Pump, _stopped.Task);
        while (pump.Receive(stopped) is { } message)
            Dispatch(message);
        WindDown();
    }

    /// <summary>
    /// Takes no more requests, cancels <see cref="Stopping"/>, and makes <see cref="Run"/> return once running handlers have
    /// answered. The manifest's <c>on_exit</c> says what then becomes of the process.
    /// </summary>
    public void Stop()
    {
        Process.Own();
        _stopped.TrySetResult();
        _stopping.Cancel();
    }

    /// <summary>Gives this app's one <typeparamref name="T"/>, made on first use, so that a package needs no static state.</summary>
    public T Feature<T>(Func<ProcessApp, T> create)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(create);
        _features ??= [];
        if (!_features.TryGetValue(typeof(T), out var feature))
            _features[typeof(T)] = feature = create(this);
        return (T)feature;
    }

    private static Func<Task> AsTask(Action work)
    {
        ArgumentNullException.ThrowIfNull(work);
        return () =>
        {
            work();
            return Task.CompletedTask;
        };
    }

    private void Start()
    {
        Process.Exchange.OnInterceptorFailure = FailReading;

        // By index, as start-up work may add more.
        for (var i = 0; i < _onStart.Count; i++)
        {
            Process.Pump.RunUntil(_onStart[i]());
            Save(_state, null);
        }

        if (_beforeSave is not null || _afterSave is not null)
            Save(_state, null);
        Handlers.Check(warning => Logger.Write(LogLevel.Warning, warning));
        Process.Scheduler.OnFailure = error => Fail(new AppWork("An async void method"), null, error);
        Process.Exchange.Parking = new PromptParking(Process.Exchange);
        var waiting = _onRunning!;
        _onRunning = null;
        foreach (var work in waiting)
            work();
    }

    private void WindDown()
    {
        if (_jobs > 0)
        {
            var idle = _idle = new TaskCompletionSource();
            Process.Exchange.SendInternal(TimerRequest.For(Process, StopTimeout), _ => idle.TrySetResult());
            while (Process.Pump.Receive(idle.Task) is { } message)
                Dispatch(message);
            if (_jobs > 0)
                Logger.Write(
                    LogLevel.Warning,
                    $"Stopped with {_jobs} handlers or background tasks unfinished. Pass them app.Stopping, or raise StopTimeout.");
        }

        // What receives after the app may answer without deferring.
        Process.Exchange.Parking?.IsRetired = true;
        foreach (var work in _onStop)
        {
            var done = new TaskCompletionSource();
            StartJob(new AppWork("The work of OnStop"), work, done.SetResult);
            Process.Pump.RunUntil(done.Task);
        }

        (Process.Scheduler.OnFailure, Process.Exchange.OnInterceptorFailure) = (null, null);
    }
}
