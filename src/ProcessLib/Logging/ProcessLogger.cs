using Microsoft.Extensions.Logging;

namespace ProcessLib;

/// <summary>The logger of one category.</summary>
internal sealed class ProcessLogger(ProcessLogging logging, string category, bool isDefault) : ILogger
{
    private ILogger[] _provided = [];

    private ILogger[] Provided
    {
        get
        {
            while (_provided.Length < logging.Providers.Length)
                _provided = [.. _provided, logging.Providers[_provided.Length].CreateLogger(category)];
            return _provided;
        }
    }

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => (logging.Scopes ??= new LoggerExternalScopeProvider()).Push(state);

    public bool IsEnabled(LogLevel logLevel)
    {
        if (logLevel >= LogLevel.None)
            return false;
        var isEnabled = Prints(logLevel);
        foreach (var output in logging.Outputs)
            isEnabled |= logLevel >= output.Level;
        foreach (var logger in Provided)
            isEnabled |= logger.IsEnabled(logLevel);
        return isEnabled || logging.Host.IsEnabled(logLevel);
    }

    public void Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter)
    {
        if (!IsEnabled(logLevel))
            return;
        foreach (var logger in Provided)
            logger.Log(logLevel, eventId, state, exception, formatter);
        Write(new LogEvent(logLevel, category, eventId, formatter(state, exception), exception, state, logging.Scopes));
    }

    private bool Prints(LogLevel level) => level >= logging.TerminalLevel && level > LogLevel.Trace;

    private void Write(LogEvent entry)
    {
        if (Prints(entry.Level))
        {
            var (verbosity, label) = entry.Level switch
            {
                LogLevel.Debug => (logging.Verbosity.Debug, ""),
                LogLevel.Information => (logging.Verbosity.Information, ""),
                LogLevel.Warning => (logging.Verbosity.Warning, "warning: "),
                _ => (logging.Verbosity.Error, "error: "),
            };
            var text = label + (isDefault ? "" : category + ": ") + entry.Message;
            logging.Host.Write(entry, entry.Exception is null ? text : text + "\n" + entry.Exception.ToString(), verbosity);
        }
        else
        {
            logging.Host.Write(entry, null, 0);
        }

        foreach (var output in logging.Outputs)
        {
            if (entry.Level >= output.Level)
                output.Take(entry);
        }
    }
}

internal static class PlainLogging
{
    /// <summary>Logs finished text. The usual extension methods would bring their template parser into every app.</summary>
    public static void Write(this ILogger logger, LogLevel level, string message, Exception? exception = null) =>
        logger.Log(level, default, message, exception, static (text, _) => text);
}
