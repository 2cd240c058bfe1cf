namespace ProcessLib.Framework;

/// <summary>What a program is told when it reaches something that no component can do: the cause, and the way round it.</summary>
internal static class Advice
{
    [Explains("System.Threading.Thread.")]
    public const string Threads =
        "A component has one thread. Await a task instead; for work in parallel, start a process with process.Spawn.";
}
