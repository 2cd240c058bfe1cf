namespace ProcessLib.ReferenceHost;

/// <summary>
/// The memory that one run of a process has from its account. It is given back as the run is stopped, and not when its thread has
/// unwound, so that the next run finds it free.
/// </summary>
internal sealed class MemoryHold(Account account)
{
    private readonly Lock _gate = new();
    private long _bytes;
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

    public void Close()
    {
        lock (_gate)
        {
            if (!_closed)
                account.TryTakeMemory(-_bytes);
            _closed = true;
        }
    }
}
