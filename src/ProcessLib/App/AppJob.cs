using System.Runtime.ExceptionServices;

namespace ProcessLib;

/// <summary>
/// One run of what may await. It is the context that its awaits return to, so each stretch between two of them is a turn of its
/// own, never nested in another handler's. That is what lets the state be saved, or put back, turn by turn.
/// </summary>
internal sealed class AppJob(ProcessApp app, AppWork work, HandlerContext? context, Action? ended) : SynchronizationContext
{
    private HandlerDelegate? _run;
    private Task<Response?>? _task;
    private bool _hasEnded;

    public void Start(HandlerDelegate run)
    {
        _run = run;
        Turn(static job => ((AppJob)job!).Begin(), this);
    }

    public override void Post(SendOrPostCallback d, object? state) => app.Process.Scheduler.Post(_ => Turn(d, state), null);

    public override void Send(SendOrPostCallback d, object? state) => app.Process.Scheduler.Send(d, state);

    public override SynchronizationContext CreateCopy() => this;

    private void Begin()
    {
        var result = _run!(context!);
        if (result.IsCompletedSuccessfully)
        {
            app.Succeed(work, context, result.Result);
            End();
            return;
        }

        _task = result.AsTask();
        if (_task.IsCompleted)
        {
            Finish();
            return;
        }

        work.Awaits = true;
        context?.Request.Defer();
        _task.GetAwaiter().UnsafeOnCompleted(FinishLater);
    }

    private void Turn(SendOrPostCallback step, object? state)
    {
        var (outer, hadEnded) = (Current, _hasEnded);
        SetSynchronizationContext(this);
        try
        {
            step(state);

            // The turn that ends the handler sees to the state itself. What the handler started may have turns after it.
            if (hadEnded || (!_hasEnded && _task?.IsCompleted != true))
                app.Save(work, context);
        }
        catch (Exception e)
        {
            app.Fail(work, _hasEnded ? null : context, e);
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
            app.Succeed(work, _hasEnded ? null : context, _task!.GetAwaiter().GetResult());
        }
        catch (Exception e)
        {
            app.Fail(work, _hasEnded ? null : context, e);
        }

        End();
    }

    private void End()
    {
        if (_hasEnded)
            return;
        _hasEnded = true;
        ended?.Invoke();
        app.JobEnded(context);
    }
}
