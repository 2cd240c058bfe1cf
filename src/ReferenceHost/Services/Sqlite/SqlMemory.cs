using static SQLitePCL.raw;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// Bounds the memory that one node's SQL statements take. One row can have 2,000 values of the greatest length, and only SQLite's heap
/// limit stops that. But the library has one heap for the whole program, so the limit is set only while statements run, and on top of
/// what was in use before them: the program's own databases and other nodes' allowances are not counted against it.
/// </summary>
internal sealed class SqlMemory(long allowance)
{
    // Static, as what they stand for is: SQLite's settings.
    private static readonly Lock Gate = new();
    private static (long Hard, long Soft) s_programsOwn;
    private static long s_usedBefore;
    private static Int128 s_allowed;

    private int _running;

    public void Run(Action statement)
    {
        Count(+1);
        try
        {
            statement();
        }
        finally
        {
            Count(-1);
        }
    }

    private void Count(int change)
    {
        lock (Gate)
        {
            var wasRunning = _running > 0;
            _running += change;
            if (allowance == 0 || wasRunning == _running > 0)
                return;
            if (s_allowed == 0)
                (s_programsOwn, s_usedBefore) = ((sqlite3_hard_heap_limit64(-1), sqlite3_soft_heap_limit64(-1)), sqlite3_memory_used());
            s_allowed += change * allowance;

            var (hard, soft) = s_programsOwn;
            sqlite3_hard_heap_limit64(s_allowed == 0 ? hard : (long)Int128.Min(s_usedBefore + s_allowed, hard > 0 ? hard : long.MaxValue));

            // Setting the hard limit moves the soft one.
            sqlite3_soft_heap_limit64(soft);
        }
    }
}
