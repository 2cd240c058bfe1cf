using System.Runtime.CompilerServices;

namespace ProcessLib.Framework;

/// <summary>What a compiled program's build has a generic method seem to call; see <c>ExactInstanceStep</c> in ProcessLib.Build.</summary>
public interface IExactInstance
{
    /// <summary>Does nothing.</summary>
    static abstract void Touch();
}

/// <inheritdoc cref="IExactInstance"/>
public readonly struct ExactInstance<T> : IExactInstance
{
    static void IExactInstance.Touch()
    {
    }
}

/// <summary>
/// What a compiled program calls in place of <c>Comparer&lt;T&gt;.Default.Compare</c>; see <c>ComparerStep</c> in ProcessLib.Build.
/// </summary>
public static class DefaultOrder
{
    /// <summary>In an exact instance, only one of the branches is left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Compare<T>(T x, T y) =>
        typeof(T) == typeof(int) ? ((int)(object)x!).CompareTo((int)(object)y!)
        : typeof(T) == typeof(long) ? ((long)(object)x!).CompareTo((long)(object)y!)
        : typeof(T) == typeof(double) ? ((double)(object)x!).CompareTo((double)(object)y!)
        : Comparer<T>.Default.Compare(x, y);
}

/// <summary>What a compiled program calls in place of <c>Monitor.Enter</c>; see <c>LockStep</c> in ProcessLib.Build.</summary>
public static class CountedLock
{
    /// <summary>Counts the lock once, whether or not the framework has.</summary>
    public static void Enter(object monitor, ref bool isTaken)
    {
        var held = Waiting.Locks.Held;
        Monitor.Enter(monitor, ref isTaken);
        Waiting.Locks.Held = held + 1;
    }

    /// <inheritdoc cref="Enter(object, ref bool)"/>
    public static void Enter(object monitor)
    {
        var isTaken = false;
        Enter(monitor, ref isTaken);
    }
}
