namespace ProcessLib.ReferenceHost;

/// <summary>The room in a queue. Its owner calls it under the queue's lock.</summary>
internal sealed class ByteBudget(long capacity)
{
    private long _used;
    private TaskCompletionSource? _room;

    /// <summary>
    /// Takes room and gives null, or gives a task that ends when trying again is worthwhile. The last message may overhang.
    /// </summary>
    public Task? Take(long bytes)
    {
        if (_used >= capacity)
            return (_room ??= new(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
        _used += bytes;
        return null;
    }

    /// <summary>Takes room even if there is none.</summary>
    public void Force(long bytes) => _used += bytes;

    public void Return(long bytes)
    {
        _used -= bytes;
        if (_room is null || _used >= capacity)
            return;
        _room.SetResult();
        _room = null;
    }

    public void Clear() => Return(_used);
}
