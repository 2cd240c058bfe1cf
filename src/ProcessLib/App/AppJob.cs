using System.Runtime.ExceptionServices;

namespace ProcessLib;

/// <summary>
/// One run of an async handler. It is the context that its awaits return to, so each stretch between two of them is a turn of its
/// own, never nested in another handler's. That is what lets the state be saved, or put back, turn by turn.
/// </summary>
internal sealed class AppJob(ProcessApp app, AppWork work, IncomingRequest? request, Action? ended) : SynchronizationContext
{
    private Task<Response?>? _task;
    private bool _hasEnded;

    public void Start(Func<Task<Response?>> handler) => Turn(_ =>
    {
        _task = handler();
        if (_task.IsCompleted)
        {
            Finish();
            return;
        }

        request?.Defer();
        _task.GetAwaiter().UnsafeOnCompleted(FinishLater);
    }, null);

    public override void Post(SendOrPostCallback d, object? state) => app.Process.Scheduler.Post(_ => Turn(d, state), null);

    public override void Send(SendOrPostCallback d, object? state) => app.Process.Scheduler.Send(d, state);

    public override SynchronizationContext CreateCopy() => this;

    private void Turn(SendOrPostCallback step, object? state)
    {
        var (outer, hadEnded) = (Current, _hasEnded);
        SetSynchronizationContext(this);
        try
        {
            step(state);

            // The turn that ends the handler sees to the state itself. What the handler started may have turns after it.
            if (_task?.IsCompleted != true || hadEnded)
                app.Save(work);
        }
        catch (Exception e)
        {
            app.Fail(work, _hasEnded ? null : request, e);
            End();
        }
        finally
        {
            SetSynchronizationContext(outer);
        }
    }

    // The runtime throws what escapes a continuation on the thread pool, which would end the host when an in-process app is killed.
    private void FinishLater()
    {
        try
        {
            Finish();
        }
        catch (Exception e)
        {
            app.Process.Scheduler.Post(_ => ExceptionDispatchInfo.Throw(e), null);
        }
    }

    private void Finish()
    {
        try
        {
            app.Succeed(work, _hasEnded ? null : request, _task!.GetAwaiter().GetResult());
        }
        catch (Exception e)
        {
            app.Fail(work, _hasEnded ? null : request, e);
        }

        End();
    }

    private void End()
    {
        if (_hasEnded)
            return;
        _hasEnded = true;
        ended?.Invoke();
        app.JobEnded(request);
    }
}
