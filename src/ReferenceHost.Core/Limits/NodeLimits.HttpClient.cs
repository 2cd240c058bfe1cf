namespace ProcessLib.ReferenceHost;

public sealed partial record NodeLimits
{
    /// <summary>The content of a response to a process's HTTP request. A larger one is an error. Defaults to 64 MiB.</summary>
    public int MaxHttpResponseBytes { get; init; } = 64 << 20;

    /// <summary>HTTP requests that one process has under way. Further ones wait their turn. Defaults to 64.</summary>
    public int MaxHttpClientRequests { get; init; } = 64;
}
