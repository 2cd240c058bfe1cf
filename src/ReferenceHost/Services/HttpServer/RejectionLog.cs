using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace ProcessLib.ReferenceHost;

/// <summary>Kestrel tells only its log that it has closed a connection past the limit. This prints that, and drops the rest.</summary>
internal sealed class RejectionLog(NodeLimits limits, Notices notices) : ILoggerFactory, ILogger
{
    private const string Limit = nameof(NodeLimits.MaxHttpConnections);

    public ILogger CreateLogger(string categoryName) =>
        categoryName == "Microsoft.AspNetCore.Server.Kestrel.Connections" ? this : NullLogger.Instance;

    public bool IsEnabled(LogLevel logLevel) => logLevel == LogLevel.Warning;

    public void Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        if (eventId.Name == "ConnectionRejected")
            notices.Print(null, Limit, $"closed a new connection: {limits.MaxHttpConnections} are open, the most that {Limit} allows.");
    }

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public void AddProvider(ILoggerProvider provider) => throw new NotSupportedException();

    public void Dispose()
    {
    }
}
