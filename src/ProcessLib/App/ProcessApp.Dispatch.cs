using Microsoft.Extensions.Logging;

namespace ProcessLib;

// The internal members here are the seam for service packages: they claim messages, and run their handlers by the app's rules.
public sealed partial class ProcessApp
{
    private Func<Message, bool>[] _claims = [];
    private TaskCompletionSource? _idle;
    private int _jobs;
    private int _requests;
    private bool _isOverloaded;

    /// <summary>
    /// How many requests may be in async handlers at once. More are logged and not answered, since a process that has too many
    /// calls outstanding is ended by its node. Defaults to 10,000.
    /// </summary>
    public int MaxConcurrentRequests { get; set; } = 10_000;

    internal HandlerTable Handlers { get; } = new();

    /// <summary>
    /// Offers each message to <paramref name="tryTake"/> before the typed handlers. A request that it takes must be answered,
    /// deferred, abandoned or given to <c>Execute</c> before it returns.
    /// </summary>
    internal void Claim(Func<Message, bool> tryTake) => _claims = [.. _claims, tryTake];

    /// <summary>As <see cref="Claim(Func{Message, bool})"/>, for the requests of one process on this node.</summary>
    internal void Claim(ProcessId source, Func<IncomingRequest, bool> tryTake)
    {
        var address = Process.Local(source);
        Claim(message => message is IncomingRequest request && request.Source.Equals(address) && tryTake(request));
    }

    /// <summary>Runs a handler, saves the state, and answers <paramref name="request"/> unless the handler gives null.</summary>
    internal void Execute(AppWork work, IncomingRequest? request, Func<Response?> handler)
    {
        try
        {
            Succeed(work, request, handler());
        }
        catch (Exception e)
        {
            Fail(work, request, e);
        }
    }

    /// <summary>The same for an async handler, which keeps its request answerable. <paramref name="ended"/> runs however it ends.</summary>
    internal void Execute(AppWork work, IncomingRequest? request, Func<Task<Response?>> handler, Action? ended = null)
    {
        if (request is not null)
        {
            if (_requests >= MaxConcurrentRequests)
            {
                Refuse(work, request);
                ended?.Invoke();
                return;
            }

            _requests++;
        }

        _jobs++;
        new AppJob(this, work, request, ended).Start(handler);
    }

    /// <summary>Adapts a task that answers nobody to <c>Execute</c>.</summary>
    internal static async Task<Response?> NoResponse(Task task)
    {
        await task;
        return null;
    }

    internal void Save(AppWork work)
    {
        if (_state is not null && !work.IsReadOnly)
            _state.Save();
    }

    internal void Succeed(AppWork work, IncomingRequest? request, Response? response)
    {
        Save(work);
        Answer(request, response);
    }

    internal void Fail(AppWork work, IncomingRequest? request, Exception error)
    {
        if (error is OperationCanceledException && _stopping.IsCancellationRequested)
            Logger.Write(LogLevel.Debug, work.Name + " was stopped.");
        else if (work.IsRefusal?.Invoke(error) == true)
            Logger.Write(LogLevel.Debug, work.Name + " refused a request: " + error.Message);
        else
            Logger.Write(
                LogLevel.Error,
                work.Name + (request is null ? " failed." : $" failed on a request from {request.Source}."),
                error);
        _state?.Restore();
        Answer(request, work.OnFailure?.Invoke(error));
    }

    internal void JobEnded(IncomingRequest? request)
    {
        if (request is not null && --_requests == 0)
            _isOverloaded = false;
        if (--_jobs == 0)
            _idle?.TrySetResult();
    }

    private static void Answer(IncomingRequest? request, Response? response)
    {
        if (request is null || request.IsAnswered)
            return;
        if (response is null)
            request.Abandon();
        else
            request.Respond(response);
    }

    private void Dispatch(Message message)
    {
        var request = message as IncomingRequest;
        try
        {
            foreach (var tryTake in _claims)
            {
                if (tryTake(message))
                    return;
            }

            if (request is not null)
                Dispatch(request);
            else if (message is SendError error)
                Logger.Write(LogLevel.Warning, error.ToString());
        }
        catch (Exception e)
        {
            // A converter, a constructor or a package's claim has thrown.
            Fail(new AppWork("Reading a message"), request, e);
        }
    }

    private void Dispatch(IncomingRequest request)
    {
        var caller = request.Source.Node == Process.Address.Node ? Callers.Local : Callers.Remote;
        var problem = "The app is stopping.";
        if (_idle is not null || Handlers.Find(request.Body.Span, caller, out var value, out problem) is not { } handler)
        {
            // Any node can send these, so theirs stay off the terminal by default.
            Logger.Write(
                caller == Callers.Local ? LogLevel.Warning : LogLevel.Information,
                $"Ignored a request from {request.Source}. {problem}");
            request.Abandon();
            return;
        }

        var context = new HandlerContext(this, request);
        if (handler.Run is not { } run)
        {
            Execute(handler, value, context);
            return;
        }

        // As Execute, without its closure: this is the path of every plain call.
        try
        {
            Succeed(handler.Work, request, run(value, context));
        }
        catch (Exception e)
        {
            Fail(handler.Work, request, e);
        }
    }

    private void Execute(AppHandler handler, object? value, HandlerContext context) =>
        Execute(handler.Work, context.Request, () => handler.RunAsync!(value, context));

    private void Refuse(AppWork work, IncomingRequest request)
    {
        var problem = $"Refused a request from {request.Source}: {_requests} are being handled, which is {nameof(MaxConcurrentRequests)}.";
        Logger.Write(_isOverloaded ? LogLevel.Debug : LogLevel.Warning, problem);
        _isOverloaded = true;
        Answer(request, work.OnFailure?.Invoke(new InvalidOperationException(problem)));
    }
}
