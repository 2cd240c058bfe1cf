using System.Runtime.CompilerServices;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// Await it before work that blocks for long, to go on on a new thread. On the sender's thread such work would stop its timeout,
/// and on the pool's it would delay other senders. A sender has one request in a service at a time, which bounds the threads.
/// </summary>
internal readonly struct OwnThread(bool needed) : INotifyCompletion
{
    public bool IsCompleted => !needed;

    public static OwnThread Always => new(true);

    public static OwnThread If(bool needed) => new(needed);

    public OwnThread GetAwaiter() => this;

    public void OnCompleted(Action continuation)
    {
        try
        {
            new Thread(continuation.Invoke) { IsBackground = true, Name = "ProcessLib blocking work" }.Start();
        }
        catch (OutOfMemoryException)
        {
            // The system has no more threads, and an exception from an awaiter would end the program.
            ThreadPool.QueueUserWorkItem(static work => work(), continuation, preferLocal: false);
        }
    }

    [System.Diagnostics.CodeAnalysis.SuppressMessage(
        "Performance",
        "CA1822",
        Justification = "The await pattern needs an instance method.")]
    public void GetResult()
    {
    }
}
