namespace ProcessLib.ReferenceHost;

/// <summary>Prints what strangers can cause at any rate: each topic once a minute, and in between only at verbosity 1.</summary>
internal sealed class Notices(ServiceContext node)
{
    private const int MaxTopics = 256;

    private static readonly TimeSpan Window = TimeSpan.FromMinutes(1);

    private readonly HashSet<(ProcessId? Process, string Topic)> _shown = [];
    private long _windowStart;

    public void Print(ProcessId? process, string topic, string text)
    {
        bool isNews;
        lock (_shown)
        {
            if (_shown.Count == 0 || node.Time.GetElapsedTime(_windowStart) >= Window)
            {
                _shown.Clear();
                _windowStart = node.Time.GetTimestamp();
            }

            isNews = _shown.Count < MaxTopics && _shown.Add((process, topic));
        }

        node.Print(text, (byte)(isNews ? 0 : 1));
    }
}
