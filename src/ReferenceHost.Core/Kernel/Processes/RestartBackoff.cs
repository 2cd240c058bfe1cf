namespace ProcessLib.ReferenceHost;

/// <summary>Spaces out the restarts of a process that keeps ending: 2, 4, 8 … 600 s (EXIT-5).</summary>
internal sealed class RestartBackoff
{
    private const int LongestSeconds = 600;

    private int _seconds = 1;

    public TimeSpan Next(TimeSpan uptime)
    {
        if (uptime >= TimeSpan.FromSeconds(5 * _seconds))
        {
            _seconds = 1;
            return TimeSpan.Zero;
        }

        _seconds = Math.Min(_seconds * 2, LongestSeconds);
        return TimeSpan.FromSeconds(_seconds);
    }
}
