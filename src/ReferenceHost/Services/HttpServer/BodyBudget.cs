using Microsoft.AspNetCore.Http;

namespace ProcessLib.ReferenceHost;

/// <summary>The room for the bodies of all exchanges under way. Without it, each connection could hold the largest body at once.</summary>
internal sealed class BodyBudget(long capacity)
{
    // Of each exchange. The number of connections bounds these, and small requests keep working when others have taken the room.
    private const int FreeBytes = 64 << 10;

    private long _used;

    public static Task RefuseAsync(HttpContext http)
    {
        http.Response.Headers.RetryAfter = "1";
        return http.RefuseAsync(
            StatusCodes.Status503ServiceUnavailable,
            $"The node has too many large transfers under way ({nameof(NodeLimits.MaxHttpBufferedBytes)}). Try again.");
    }

    public Share Open() => new(this);

    private bool TryTake(long bytes)
    {
        if (Interlocked.Add(ref _used, bytes) <= capacity)
            return true;
        Return(bytes);
        return false;
    }

    private void Return(long bytes) => Interlocked.Add(ref _used, -bytes);

    /// <summary>What one exchange holds, until it is disposed.</summary>
    internal sealed class Share(BodyBudget budget) : IDisposable
    {
        private long _free = FreeBytes;
        private long _taken;

        public bool TryAdd(long bytes)
        {
            var more = Math.Max(0, bytes - _free);
            if (more > 0 && !budget.TryTake(more))
                return false;
            (_free, _taken) = (_free - (bytes - more), _taken + more);
            return true;
        }

        public void Dispose()
        {
            if (_taken > 0)
                budget.Return(_taken);
        }
    }
}
