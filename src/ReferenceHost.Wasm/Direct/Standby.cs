namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>
/// A node's one instance that is made ahead of need, for the last program to end that has run more than once. None of its code
/// has run, so it is as new as any other.
/// </summary>
internal sealed class Standby : IDisposable
{
    private readonly Lock _gate = new();
    private DirectProgram? _program;
    private DirectInstance? _ready;
    private bool _isBusy;
    private bool _disposed;

    public bool IsReadyFor(DirectProgram program)
    {
        lock (_gate)
            return _program == program;
    }

    /// <summary>The caller disposes the instance and its store.</summary>
    public DirectInstance? Take(DirectProgram program)
    {
        lock (_gate)
            return _program == program ? Swap(null, null) : null;
    }

    /// <summary>Returns at once. Nothing happens while another is being made.</summary>
    public void Prepare(DirectProgram program)
    {
        lock (_gate)
        {
            if (_isBusy || _disposed || _program == program)
                return;
            _isBusy = true;
        }

        ThreadPool.UnsafeQueueUserWorkItem(Make, program, preferLocal: false);
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _disposed = true;
            Discard(Swap(null, null));
        }
    }

    private static void Discard(DirectInstance? instance)
    {
        instance?.Dispose();
        instance?.Store.Dispose();
    }

    private void Make(DirectProgram program)
    {
        var unused = program.TryInstantiateAhead();
        lock (_gate)
        {
            _isBusy = false;
            if (unused is not null && !_disposed)
                unused = Swap(program, unused);
        }

        Discard(unused);
    }

    private DirectInstance? Swap(DirectProgram? program, DirectInstance? ready)
    {
        (_program, _ready, ready) = (program, ready, _ready);
        return ready;
    }
}
