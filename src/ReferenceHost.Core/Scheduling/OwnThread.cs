using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace ProcessLib.ReferenceHost;

/// <summary>What <see cref="ServiceContext.MoveToOwnThread"/> gives to await.</summary>
public readonly struct OwnThread : INotifyCompletion
{
    private readonly Scheduler? _scheduler;

    internal OwnThread(Scheduler scheduler) => _scheduler = scheduler;

    /// <summary>Whether the code stays where it is.</summary>
    public bool IsCompleted => _scheduler is null;

    /// <summary>For <c>await</c>.</summary>
    public OwnThread GetAwaiter() => this;

    /// <inheritdoc/>
    public void OnCompleted(Action continuation)
    {
        try
        {
            _scheduler!.Start("ProcessLib blocking work", 0, () =>
            {
                ServiceCpu.Begin();
                continuation();
            });
        }
        catch (OutOfMemoryException)
        {
            // The system has no more threads, and an exception from an awaiter would end the program.
            _scheduler!.Post(static work => work(), continuation);
        }
    }

    /// <summary>For <c>await</c>.</summary>
    [SuppressMessage("Performance", "CA1822", Justification = "The await pattern needs an instance method.")]
    public void GetResult()
    {
    }
}
