namespace ProcessLib.Testing;

/// <summary>Keeps all that happened, so that a test can wait for something whether it comes before or after it asks.</summary>
internal sealed class History<T>(string kind)
{
    private readonly List<T> _items = [];
    private TaskCompletionSource _grew = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public IReadOnlyList<T> Items
    {
        get
        {
            lock (_items)
                return [.. _items];
        }
    }

    public void Add(T item)
    {
        lock (_items)
        {
            _items.Add(item);
            _grew.SetResult();
            _grew = new(TaskCreationOptions.RunContinuationsAsynchronously);
        }
    }

    /// <summary>Gives the <paramref name="occurrence"/>th match, counting from 1.</summary>
    public async Task<T> WaitAsync(Func<T, bool> matches, int occurrence, string wanted, TimeSpan patience)
    {
        using var limit = new CancellationTokenSource(patience);
        for (var seen = 0; ;)
        {
            Task grew;
            lock (_items)
            {
                for (; seen < _items.Count; seen++)
                {
                    if (matches(_items[seen]) && --occurrence == 0)
                        return _items[seen];
                }

                grew = _grew.Task;
            }

            await grew.WaitAsync(limit.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (!grew.IsCompleted)
                throw new TimeoutException($"Waited {patience.TotalSeconds} s for {wanted}. {this}");
        }
    }

    public override string ToString() => Items is { Count: > 0 } items
        ? $"The latest {kind} were:\n  {string.Join("\n  ", items.TakeLast(30))}"
        : $"There were no {kind}.";
}
