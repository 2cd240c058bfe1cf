using Microsoft.Extensions.Logging;

namespace ProcessLib;

// The way of a message: an interceptor or the table picks a handler; then come the filters, the handler, the save and the response.
public sealed partial class ProcessApp
{
    private Func<IncomingRequest, bool>? _interceptors;
    private AppHandler? _outcomes;

    internal HandlerTable Handlers { get; } = new();

    internal List<Func<AppHandler, HandlerDelegate, HandlerDelegate>>? Filters { get; private set; }

    /// <summary>The request that the interceptors are looking at, until one gives it to a handler.</summary>
    internal IncomingRequest? Intercepted { get; set; }

    /// <summary>
    /// Runs <paramref name="filter"/> around every handler and route, whenever those are added. The first filter is the outermost.
    /// </summary>
    /// <param name="filter">
    /// Gives the response: that of the delegate which it is passed, or its own. It may await, and sees what the handler throws.
    /// </param>
    /// <exception cref="InvalidOperationException">The app is handling messages already.</exception>
    [RequiresService("timer:distro:sys")]
    public void AddFilter(Func<HandlerContext, HandlerDelegate, ValueTask<Response?>> filter) =>
        AddFilterFactory(AppHandler.FactoryOf(filter));

    /// <summary>Adds a filter that is made once for each handler, before that handler's first request.</summary>
    /// <param name="factory">Gives what runs in place of the delegate which it is passed. Giving that delegate adds nothing.</param>
    /// <exception cref="InvalidOperationException">Messages are being handled already.</exception>
    [RequiresService("timer:distro:sys")]
    public void AddFilterFactory(Func<AppHandler, HandlerDelegate, HandlerDelegate> factory)
    {
        ArgumentNullException.ThrowIfNull(factory);
        if (_onRunning is null)
            throw new InvalidOperationException("The app is handling messages already. Add filters before Run, or in OnStart.");
        (Filters ??= []).Add(factory);
    }

    /// <summary>
    /// Makes a handler for a package or generated code. It gets no requests until <see cref="AppHandler.Reads"/>,
    /// <see cref="AppHandler.Invoke"/> or <see cref="AppHandler.PostAsync"/> gives it some.
    /// </summary>
    /// <param name="name">What the log calls it, at the start of a sentence: "The handler of prices".</param>
    /// <param name="handler">Gives the response, or null for none.</param>
    public AppHandler CreateHandler(string name, Func<HandlerContext, Response?> handler) =>
        new(this, name, handler ?? throw new ArgumentNullException(nameof(handler)), null);

    /// <inheritdoc cref="CreateHandler(string, Func{HandlerContext, Response})"/>
    [RequiresService("timer:distro:sys")]
    public AppHandler CreateHandler(string name, Func<HandlerContext, Task<Response?>> handler) =>
        new(this, name, null, handler ?? throw new ArgumentNullException(nameof(handler)));

    /// <summary>
    /// Offers each request to <paramref name="tryTake"/> in its turn, while the app runs, before a handler is chosen by its body.
    /// </summary>
    /// <param name="tryTake">
    /// Says whether it took the request. It passes one that it takes to <see cref="AppHandler.Invoke"/>, or answers, defers or drops it.
    /// </param>
    public void Intercept(Func<IncomingRequest, bool> tryTake) => Interceptors.Add(ref _interceptors, tryTake);

    /// <summary>As <see cref="Intercept(Func{IncomingRequest, bool})"/>, for the requests of one process on this node.</summary>
    public void Intercept(ProcessId source, Func<IncomingRequest, bool> tryTake) =>
        Intercept(Interceptors.From(Process.Local(source), tryTake));

    internal void AddOutermostFilter(Func<AppHandler, HandlerDelegate, HandlerDelegate> factory) => (Filters ??= []).Insert(0, factory);

    private void Dispatch(Message message)
    {
        if (message is not IncomingRequest request)
        {
            DispatchOutcome(message);
            return;
        }

        AppHandler? handler;
        object? value;
        try
        {
            if (_interceptors is not null && TryIntercept(request))
                return;
            var caller = request.Source.Node == Process.Address.Node ? Callers.Local : Callers.Remote;
            if (_idle is not null)
            {
                Ignore(request, caller, SendErrorReason.Ended, "The app is stopping.");
                return;
            }

            if ((handler = Handlers.Find(request.Body.Span, caller, out value, out var problem)) is null)
            {
                Ignore(request, caller, SendErrorReason.NotHandled, problem!);
                return;
            }
        }
        catch (Exception e)
        {
            // A converter, a constructor or an interceptor has thrown.
            Undo();
            FailReading(request, e);
            return;
        }

        handler.Execute(new HandlerContext(handler, request, value));
    }

    private void DispatchOutcome(Message outcome)
    {
        if (_outcomes is { } handler)
        {
            var source = outcome is IncomingResponse response ? response.Source : ((SendError)outcome).Request.Target;
            handler.Execute(HandlerContext.ForEvent(handler, source, outcome));
        }
        else if (outcome is SendError error)
        {
            Logger.Write(LogLevel.Warning, error.ToString());
        }
    }

    private bool TryIntercept(IncomingRequest request)
    {
        Intercepted = request;
        try
        {
            // One that has invoked a handler has taken it, whatever it says.
            if (!_interceptors!(request) && Intercepted is not null)
                return false;
        }
        finally
        {
            Intercepted = null;
        }

        request.AbandonUnlessKept();
        return true;
    }

    private void Ignore(IncomingRequest request, Callers caller, SendErrorReason reason, string problem)
    {
        // Any node can send these, so theirs stay off the terminal by default.
        Logger.Write(
            caller == Callers.Local ? LogLevel.Warning : LogLevel.Information,
            $"Ignored a request from {request.Source}. {problem}");
        Errors.Send(request, reason, "no handler took it. " + problem);
    }
}
