namespace ProcessLib.ReferenceHost;

/// <summary>An async lock for each key, first come first served. A key costs memory only while it is held.</summary>
/// <param name="wait">The node's way to wait, if async code contends for it.</param>
internal sealed class KeyedGate<TKey>(Func<Task, CancellationToken, Task>? wait = null)
    where TKey : notnull
{
    private readonly Dictionary<TKey, Queue<TaskCompletionSource<Turn>>?> _held = [];

    public ValueTask<Turn> EnterAsync(TKey key)
    {
        lock (_held)
        {
            if (_held.TryAdd(key, null))
                return new(new Turn(this, key));
            var waiter = new TaskCompletionSource<Turn>(TaskCreationOptions.RunContinuationsAsynchronously);
            (_held[key] ??= new()).Enqueue(waiter);
            return wait is null ? new(waiter.Task) : WaitAsync(waiter.Task);
        }
    }

    /// <summary>Null if the key is held.</summary>
    public Turn? TryEnter(TKey key)
    {
        lock (_held)
            return _held.TryAdd(key, null) ? new Turn(this, key) : null;
    }

    private async ValueTask<Turn> WaitAsync(Task<Turn> turn)
    {
        await wait!(turn, CancellationToken.None).ConfigureAwait(false);
        return await turn.ConfigureAwait(false);
    }

    private void Leave(TKey key)
    {
        lock (_held)
        {
            if (_held[key] is { Count: > 0 } waiting)
                waiting.Dequeue().SetResult(new Turn(this, key));
            else
                _held.Remove(key);
        }
    }

    public readonly struct Turn(KeyedGate<TKey> gate, TKey key) : IDisposable
    {
        public void Dispose() => gate.Leave(key);
    }
}
