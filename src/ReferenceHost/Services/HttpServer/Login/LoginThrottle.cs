using System.Net;

namespace ProcessLib.ReferenceHost;

/// <summary>Counts each address's attempts in the current minute. One is counted before it is checked, so a burst gains nothing.</summary>
internal sealed class LoginThrottle(TimeProvider time, int limit)
{
    // Past this many addresses in a minute, newcomers wait too: that is one guesser with many addresses.
    private const int MaxAddresses = 1000;

    private static readonly TimeSpan Window = TimeSpan.FromMinutes(1);

    private readonly Lock _gate = new();
    private readonly Dictionary<IPAddress, int> _attempts = [];
    private long _windowStart;

    /// <summary>Counts an attempt and gives null, or gives how long the address must wait.</summary>
    public TimeSpan? Begin(IPAddress peer)
    {
        var key = ClientAddresses.KeyOf(peer);
        lock (_gate)
        {
            if (_attempts.Count == 0 || time.GetElapsedTime(_windowStart) >= Window)
            {
                _attempts.Clear();
                _windowStart = time.GetTimestamp();
            }

            var attempts = _attempts.GetValueOrDefault(key);
            if (attempts >= limit || (attempts == 0 && _attempts.Count >= MaxAddresses))
                return Window - time.GetElapsedTime(_windowStart);
            _attempts[key] = attempts + 1;
            return null;
        }
    }

    /// <summary>Takes back an attempt that had the right password.</summary>
    public void Forgive(IPAddress peer)
    {
        var key = ClientAddresses.KeyOf(peer);
        lock (_gate)
        {
            if (_attempts.Remove(key, out var attempts) && attempts > 1)
                _attempts[key] = attempts - 1;
        }
    }
}
