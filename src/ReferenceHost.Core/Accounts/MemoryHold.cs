namespace ProcessLib.ReferenceHost;

/// <summary>
/// The memory that one run of a process has from its account. It is given back as the run is stopped, and not when its thread has
/// unwound, so that the next run finds it free.
/// </summary>
internal sealed class MemoryHold(Account account)
{
    private readonly Lock _gate = new();
    private long _bytes;
    private (object Program, long Bytes)? _code;
    private bool _closed;

    public Account Account => account;

    /// <summary>Changes one of the parts that make it up, which its caller keeps. False if the account has no room.</summary>
    public bool TrySet(ref long part, long bytes)
    {
        if (Volatile.Read(ref part) == bytes)
            return true;
        lock (_gate)
        {
            if (!_closed && !account.TryTakeMemory(bytes - part))
                return false;
            _bytes += bytes - part;
            part = bytes;
            return true;
        }
    }

    /// <summary>Takes the memory of its code, unless another process of the package has. False if the account has no room.</summary>
    public bool TryShare(object program, long bytes)
    {
        lock (_gate)
        {
            if (_closed || _code is not null || bytes == 0)
                return true;
            _code = account.TryShare(program, bytes, +1) ? (program, bytes) : null;
            return _code is not null;
        }
    }

    public void Close()
    {
        lock (_gate)
        {
            if (_closed)
                return;
            _closed = true;
            account.TryTakeMemory(-_bytes);
            if (_code is var (program, bytes))
                account.TryShare(program, bytes, -1);
        }
    }
}
