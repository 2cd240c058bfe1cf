using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>
/// Bounds how much is compiled at once. Compiling cannot be stopped, so for a process it runs on another thread, which lets the
/// process be killed meanwhile; and the host has slots of its own, so that no guest holds up an install.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "The semaphores have no handle, and a compile may outlast the loader.")]
internal sealed class CompileQueue(int slots)
{
    private readonly SemaphoreSlim _forHost = new(slots);
    private readonly SemaphoreSlim _forProcesses = new(slots);
    private readonly ConditionalWeakTable<Account, SemaphoreSlim> _turns = [];

    /// <param name="name">What to call it in errors.</param>
    /// <param name="find">Gives the result if another has made it meanwhile.</param>
    /// <param name="prepare">Takes what it needs of the caller's buffers, and gives the work.</param>
    /// <exception cref="InvalidComponentException">The calling process's package has had too much compiled.</exception>
    /// <exception cref="OperationCanceledException">That process was killed.</exception>
    public T Run<T>(string name, Func<T?> find, Func<Func<T>> prepare)
        where T : class
    {
        if (ProcessInstance.OnThisThread is { } process)
            return RunFor(process, name, find, prepare);
        _forHost.Wait();
        try
        {
            return find() ?? prepare()();
        }
        finally
        {
            _forHost.Release();
        }
    }

    private T RunFor<T>(ProcessInstance process, string name, Func<T?> find, Func<Func<T>> prepare)
        where T : class
    {
        var (account, turn) = (process.Account, _turns.GetValue(process.Account, static _ => new SemaphoreSlim(1)));
        Task<T>? job = null;
        turn.Wait(process.Stopping);
        try
        {
            if (find() is { } found)
                return found;
            if (account.CompileWait is { Ticks: > 0 } wait)
            {
                throw new InvalidComponentException(
                    $"Cannot compile {name}: {account.Package} has used up its Budget.MaxCompileTimePerHour. " +
                    $"Try again in {Math.Ceiling(wait.TotalSeconds):N0} s.");
            }

            job = Start(prepare(), account, turn, process.Stopping);
        }
        finally
        {
            if (job is null)
                turn.Release();
        }

        return job.WaitAsync(process.Stopping).GetAwaiter().GetResult();
    }

    private Task<T> Start<T>(Func<T> compile, Account account, SemaphoreSlim turn, CancellationToken cancellationToken)
    {
        _forProcesses.Wait(cancellationToken);
        try
        {
            return Task.Factory.StartNew(Work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
        catch (TaskSchedulerException e)
        {
            _forProcesses.Release();
            throw new ProcessFailedException("The system has no thread to spare for compiling its child.", e);
        }

        T Work()
        {
            var start = Stopwatch.GetTimestamp();
            try
            {
                return compile();
            }
            finally
            {
                account.ChargeCompile(Stopwatch.GetElapsedTime(start));
                _forProcesses.Release();
                turn.Release();
            }
        }
    }
}
