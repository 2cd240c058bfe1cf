namespace ProcessLib;

public sealed partial class AppHandler
{
    private readonly Func<HandlerContext, Response?>? _run;
    private readonly Func<HandlerContext, Task<Response?>>? _runAsync;
    private List<Func<AppHandler, HandlerDelegate, HandlerDelegate>>? _filters;

    // One of these is set by the first request: the first if nothing can await.
    private Func<HandlerContext, Response?>? _direct;
    private HandlerDelegate? _chain;

    /// <summary>Runs <paramref name="filter"/> around this handler, inside the app's filters and those added here before it.</summary>
    /// <inheritdoc cref="ProcessApp.AddFilter" path="/param"/>
    [RequiresService("timer:distro:sys")]
    public AppHandler AddFilter(Func<HandlerContext, HandlerDelegate, ValueTask<Response?>> filter) => AddFilterFactory(FactoryOf(filter));

    /// <inheritdoc cref="ProcessApp.AddFilterFactory"/>
    [RequiresService("timer:distro:sys")]
    public AppHandler AddFilterFactory(Func<AppHandler, HandlerDelegate, HandlerDelegate> factory)
    {
        ArgumentNullException.ThrowIfNull(factory);
        if (_direct is not null || _chain is not null)
            throw new InvalidOperationException($"{Name} has had a request already. Add its filters where you add it.");
        (_filters ??= []).Add(factory);
        return this;
    }

    /// <summary>
    /// Handles the request that an interceptor of the app is looking at: runs the filters and this handler, saves the state, and
    /// answers. It returns when they end or first await, and does not throw what they do.
    /// </summary>
    /// <param name="request">The interceptor's request.</param>
    /// <param name="value">What the interceptor has read from it, for <see cref="HandlerContext.Value"/>.</param>
    /// <param name="transport">What wraps the outcome, if the request's protocol has its own form for that.</param>
    /// <exception cref="InvalidOperationException">The caller is not an interceptor of the app, or has passed it on already.</exception>
    public void Invoke(IncomingRequest request, object? value = null, IRequestTransport? transport = null)
    {
        if (request is null || App.Intercepted != request)
        {
            throw new InvalidOperationException(
                "Invoke takes the request that app.Intercept is offering, once. From anywhere else, use PostAsync.");
        }

        App.Intercepted = null;
        Execute(new HandlerContext(this, request, value) { Transport = transport, IsEvent = !request.ExpectsResponse });
    }

    /// <summary>
    /// Handles an event that nobody awaits an answer to, in a turn of its own once the app runs. Call it from a background task, a
    /// handler or an interceptor of the process.
    /// </summary>
    /// <param name="source">Where the event came from, for <see cref="HandlerContext.Source"/>.</param>
    /// <param name="value">The event, for <see cref="HandlerContext.Value"/>.</param>
    /// <returns>True once its changes are saved, or false once its failure is logged.</returns>
    public Task<bool> PostAsync(Address source, object? value)
    {
        var context = HandlerContext.ForEvent(this, source ?? throw new ArgumentNullException(nameof(source)), value);
        var handled = new TaskCompletionSource<bool>(TaskCreationOptions.RunContinuationsAsynchronously);
        App.Post(() => Execute(context, () => handled.SetResult(!context.HasFailed)));
        return handled.Task;
    }

    internal static Func<AppHandler, HandlerDelegate, HandlerDelegate> FactoryOf(
        Func<HandlerContext, HandlerDelegate, ValueTask<Response?>> filter)
    {
        ArgumentNullException.ThrowIfNull(filter);
        return (_, next) => context => filter(context, next);
    }

    /// <summary>The one way by which a handler runs. <paramref name="ended"/> runs however it ends.</summary>
    internal void Execute(HandlerContext context, Action? ended = null)
    {
        try
        {
            if (_direct is null && _chain is null)
                Compose();
            if (_direct is { } run)
                App.Succeed(Work, context, run(context));
        }
        catch (Exception e)
        {
            App.Fail(Work, context, e);
        }

        if (_chain is { } chain)
            App.StartJob(Work, context, chain, ended);
        else
            ended?.Invoke();
    }

    private void Compose()
    {
        HandlerDelegate last = _run is null ? RunLastAsync : RunLast;
        var chain = Wrap(Wrap(last, _filters), App.Filters);
        if (chain != last)
            _chain = chain;
        else if (_runAsync is { } runAsync)
            _chain = context => new(runAsync(context));
        else
            _direct = _run;
    }

    private HandlerDelegate Wrap(HandlerDelegate next, List<Func<AppHandler, HandlerDelegate, HandlerDelegate>>? factories)
    {
        for (var i = (factories?.Count ?? 0) - 1; i >= 0; i--)
            next = factories![i](this, next) ?? throw new InvalidOperationException("A filter factory gave null. Give next instead.");
        return next;
    }

    // A filter may catch what the handler throws, and the handler's half-made changes must not be saved then.
    private ValueTask<Response?> RunLast(HandlerContext context)
    {
        try
        {
            return new(_run!(context));
        }
        catch
        {
            App.Undo();
            throw;
        }
    }

    private async ValueTask<Response?> RunLastAsync(HandlerContext context)
    {
        try
        {
            return await _runAsync!(context);
        }
        catch
        {
            App.Undo();
            throw;
        }
    }
}
