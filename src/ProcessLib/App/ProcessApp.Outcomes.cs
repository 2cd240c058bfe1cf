using Microsoft.Extensions.Logging;

namespace ProcessLib;

// What follows a handler: the log, and the answer.
public sealed partial class ProcessApp
{
    private TaskCompletionSource? _idle;
    private int _jobs;
    private int _requests;
    private bool _isOverloaded;

    /// <summary>
    /// How many requests may be in async handlers at once. More are logged and fail as <see cref="SendErrorReason.Busy"/>, since a
    /// process that has too many calls outstanding is ended by its node. Defaults to 10,000.
    /// </summary>
    public int MaxConcurrentRequests { get; set; } = 10_000;

    private ErrorSender Errors => field ??= new ErrorSender(Process);

    /// <summary>Runs what may await. <paramref name="ended"/> runs however it ends.</summary>
    internal void StartJob(AppWork work, HandlerContext? context, HandlerDelegate run, Action? ended)
    {
        if (context is { IsEvent: false })
        {
            if (_requests >= MaxConcurrentRequests && work.Awaits)
            {
                Shed(context);
                ended?.Invoke();
                return;
            }

            _requests++;
        }

        _jobs++;
        new AppJob(this, work, context, ended).Start(run);
    }

    internal void JobEnded(HandlerContext? context)
    {
        if (context is { IsEvent: false } && --_requests == 0)
            _isOverloaded = false;
        if (--_jobs == 0)
            _idle?.TrySetResult();
    }

    internal void Succeed(AppWork work, HandlerContext? context, Response? response)
    {
        Save(work, context);
        if (context is not null)
            Answer(context.Request, response);
    }

    internal void Fail(AppWork work, HandlerContext? context, Exception error)
    {
        var reason = Log(work.Name, context is { IsEvent: false } ? context.Request : null, error);
        Undo();
        if (context is null)
            return;
        context.HasFailed = true;
        Tell(context.Request, context.Transport, reason, work.Name, error);
    }

    private static void Answer(IncomingRequest request, Response? response)
    {
        if (request.IsAnswered)
            return;
        if (response is null)
            request.Abandon();
        else
            request.Respond(response);
    }

    private static async Task<Response?> NoResponse(Task task)
    {
        await task;
        return null;
    }

    /// <summary>Runs work that is no handler, and so has no filters.</summary>
    private void StartJob(AppWork work, Func<Task> run, Action? ended = null) => StartJob(work, null, _ => new(NoResponse(run())), ended);

    private void FailReading(IncomingRequest request, Exception error)
    {
        const string Name = "Reading a message";
        Tell(request, null, Log(Name, request, error), Name, error);
    }

    private SendErrorReason Log(string name, IncomingRequest? request, Exception error)
    {
        if (error is OperationCanceledException && _stopping.IsCancellationRequested)
        {
            Logger.Write(LogLevel.Debug, name + " was stopped.");
            return SendErrorReason.Ended;
        }

        if (error is RequestRefusedException)
        {
            // Where nobody waits to be told, the log is the only sign of it.
            var level = request is { ExpectsResponse: true } ? LogLevel.Debug
                : request is null || request.Source.Node == Process.Address.Node ? LogLevel.Warning
                : LogLevel.Information;
            Logger.Write(level, name + " refused a request: " + error.Message);
            return SendErrorReason.Refused;
        }

        Logger.Write(LogLevel.Error, name + (request is null ? " failed." : $" failed on a request from {request.Source}."), error);
        return SendErrorReason.Failed;
    }

    private void Tell(IncomingRequest request, IRequestTransport? transport, SendErrorReason reason, string name, Exception error)
    {
        try
        {
            if (transport is not null)
                Answer(request, transport.Fail(error));
            else if (reason == SendErrorReason.Refused)
                Errors.Send(request, reason, "", refusal: error.Message);
            else if (reason == SendErrorReason.Failed)
                Errors.Send(request, reason, $"{name} threw {error.GetType().Name}: {error.Message}");
            else
                Errors.Send(request, reason, reason == SendErrorReason.Busy ? error.Message : "the app is stopping.");
        }
        catch (Exception e)
        {
            // A transport is a package's code, and an exception's message the app's.
            Log("Reporting a failure", request, e);
            request.Abandon();
        }
    }

    private void Shed(HandlerContext context)
    {
        var request = context.Request;
        var problem = $"Refused a request from {request.Source}: {_requests} are being handled, which is {nameof(MaxConcurrentRequests)}.";
        Logger.Write(_isOverloaded ? LogLevel.Debug : LogLevel.Warning, problem);
        _isOverloaded = true;
        Tell(request, context.Transport, SendErrorReason.Busy, context.Handler.Name, new InvalidOperationException(problem));
    }
}
