using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ProcessLib.Guest;

namespace ProcessLib.Framework.Waiting;

/// <summary>
/// Blocking, on the only thread. What the desktop's other threads would do meanwhile, which is the pool's work and timers, runs inside
/// the wait. A wait that nothing can end throws, where the runtime would spin for ever.
/// </summary>
internal static partial class Waits
{
    private const string Subsystem = "System.Threading.WaitSubsystem, System.Private.CoreLib";

    // Work that runs in a wait can wait too, and each level takes stack.
    private const int MaxDepth = 32;

    // While a timer is set, there is no telling whether a wait will end. Meanwhile no message is received.
    private const int MaxMilliseconds = 30_000;

    private static readonly List<Waiter> Waiters = [];
    private static int s_depth;

    [Replaces("System.Threading.Monitor", "Monitor_wait")]
    public static bool WaitForPulse(object monitor, int timeout, bool canBeInterrupted)
    {
        var waiter = new Waiter(monitor);
        Waiters.Add(waiter);

        // Waiting gives the lock up.
        var levels = Locks.Leave(monitor);
        try
        {
            return Until(() => waiter.IsPulsed, timeout);
        }
        finally
        {
            Waiters.Remove(waiter);
            while (levels-- > 0)
                Monitor.Enter(monitor);
        }
    }

    [Replaces("System.Threading.Monitor", "Monitor_pulse")]
    public static void Pulse(object monitor) => PulseNext(monitor);

    [Replaces("System.Threading.Monitor", "Monitor_pulse_all")]
    public static void PulseAll(object monitor)
    {
        while (PulseNext(monitor))
        {
        }
    }

    [Replaces("System.Threading.WaitHandle", "WaitOneCore")]
    public static int WaitForHandle(nint handle, int timeout, bool isTrivial) => WaitForHandles([handle], all: false, timeout);

    [Replaces("System.Threading.WaitHandle", "WaitMultipleIgnoringSyncContextCore")]
    public static int WaitForHandles(ReadOnlySpan<nint> handles, bool all, int timeout)
    {
        var (copy, result) = (handles.ToArray(), 0);
        Until(() => (result = Poll(null, copy, all, 0)) != WaitHandle.WaitTimeout, timeout);
        return result;
    }

    [Replaces("System.Threading.WaitHandle", "SignalAndWaitCore")]
    public static int SignalAndWait(nint toSignal, nint toWaitOn, int timeout) =>
        SignalAndPoll(null, toSignal, toWaitOn, 0) is not WaitHandle.WaitTimeout and var result ? result : WaitForHandle(toWaitOn, timeout, false);

    [Replaces("System.Threading.Thread", "SleepInternal")]
    public static void Sleep(int timeout)
    {
        if (timeout > 0 && !MayRunOthers)
            _ = Block(0, timeout);
        else
            Until(() => false, timeout);
    }

    // The collector has queued them among the other work.
    [Replaces("System.GC", "WaitForPendingFinalizers")]
    public static void RunFinalizers()
    {
        if (BackgroundWork.Next == 0 && MayRunOthers)
            RunOthers();
    }

    // A lock keeps nothing out of its own thread, so no other work may run while one is held.
    private static bool MayRunOthers => !Locks.AnyHeld && s_depth < MaxDepth;

    private static bool PulseNext(object monitor) =>
        Waiters.Find(waiter => waiter.Monitor == monitor && !waiter.IsPulsed) is { } next && (next.IsPulsed = true);

    private static bool Until(Func<bool> isDone, int timeout)
    {
        var start = Environment.TickCount64;
        while (!isDone())
        {
            var (next, left) = (BackgroundWork.Next, timeout < 0 ? long.MaxValue : timeout - (Environment.TickCount64 - start));
            if (left <= 0)
                return false;
            if (timeout < 0 && (next < 0 || Environment.TickCount64 - start + next > MaxMilliseconds))
            {
                throw new PlatformNotSupportedException(
                    "This would block a component's one thread for over 30 s, or for ever if what it waits for needs a message or that " +
                    "thread. Use await, or call the service's method without Async.");
            }

            if (next >= 0 && next < left && !MayRunOthers)
            {
                throw new PlatformNotSupportedException(
                    "A component's one thread cannot wait for other work inside a lock, or inside many other waits. Use await.");
            }

            if (next == 0)
                RunOthers();
            else
                _ = Block(0, (int)(next < 0 ? left : Math.Min(next, left)));
        }

        return true;
    }

    private static void RunOthers()
    {
        s_depth++;
        BackgroundWork.RunOnce();
        s_depth--;
    }

    // The glue has replaced it with a sleep.
    [LibraryImport("libSystem.Native", EntryPoint = "SystemNative_LowLevelMonitor_TimedWait")]
    private static partial int Block(nint monitor, int milliseconds);

    [UnsafeAccessor(UnsafeAccessorKind.StaticMethod, Name = "Wait")]
    private static extern int Poll([UnsafeAccessorType(Subsystem)] object? type, ReadOnlySpan<nint> handles, bool all, int timeout);

    [UnsafeAccessor(UnsafeAccessorKind.StaticMethod, Name = "SignalAndWait")]
    private static extern int SignalAndPoll([UnsafeAccessorType(Subsystem)] object? type, nint toSignal, nint toWaitOn, int timeout);

    private sealed class Waiter(object monitor)
    {
        public object Monitor { get; } = monitor;

        public bool IsPulsed { get; set; }
    }
}
