namespace ProcessLib.ReferenceHost;

/// <summary>
/// Finds the calls that errors without an id were meant for. A server sends one for a call that it would not read, as when it limits
/// the rate. Once the other calls that were under way have their answers, and no more are left than there were errors, it is those.
/// </summary>
internal sealed class StrayErrors
{
    // Real time: an error may be about no call at all, and then their answers are still to come.
    private static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(500);

    private readonly Lock _gate = new();
    private readonly Dictionary<long, Task> _suspects = [];
    private int _errors;

    /// <summary>Counts an error.</summary>
    /// <param name="calls">The calls that are under way.</param>
    /// <param name="fail">Ends one of them with it.</param>
    public void Add(List<(long Id, Task Answered)> calls, Action<long> fail)
    {
        lock (_gate)
        {
            var isFirst = _suspects.Count == 0;
            foreach (var (id, answered) in calls)
                _suspects[id] = answered;
            _errors = isFirst ? 1 : _errors + 1;
            if (isFirst && calls.Count > 0)
                _ = BlameAsync(fail);
        }
    }

    private async Task BlameAsync(Action<long> fail)
    {
        long[]? blamed;
        do
            await Task.Delay(Grace).ConfigureAwait(false);
        while ((blamed = TryBlame()) is null);
        Array.ForEach(blamed, fail);
    }

    private long[]? TryBlame()
    {
        lock (_gate)
        {
            foreach (var (id, _) in _suspects.Where(suspect => suspect.Value.IsCompleted))
                _suspects.Remove(id);
            if (_suspects.Count > _errors)
                return null;
            long[] blamed = [.. _suspects.Keys];
            _suspects.Clear();
            return blamed;
        }
    }
}
