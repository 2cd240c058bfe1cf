namespace ProcessLib.Framework.Waiting;

/// <summary>Counts the locks that are held. With one thread, every attempt to take one succeeds.</summary>
internal static class Locks
{
    public static int Held { get; set; }

    public static bool AnyHeld => Held > 0;

    /// <returns>How many times it had been entered.</returns>
    public static int Leave(object monitor)
    {
        var levels = 0;
        for (; Monitor.IsEntered(monitor); levels++)
            Monitor.Exit(monitor);
        return levels;
    }

    // The runtime has this overload, and it would pass the count by.
    [Replaces("System.Threading.Monitor", "Enter")]
    public static void Enter(object monitor) => Monitor.TryEnter(monitor);

    [Precedes("System.Threading.Monitor", "ReliableEnterTimeout")]
    public static void Entering(object? monitor, int timeout, ref bool isTaken) => Held += monitor is null || timeout < -1 ? 0 : 1;

    [Precedes("System.Threading.Lock", "TryEnter_Inlined")]
    public static void Entering(Lock gate, int timeout) => Held++;

    // Leaving a lock that is not held throws after this.
    [Precedes("System.Threading.Monitor", "Exit")]
    public static void Leaving(object? monitor) => Held -= Held > 0 ? 1 : 0;

    [Precedes("System.Threading.Lock", "ExitImpl")]
    public static void Leaving(Lock gate) => Held--;
}
