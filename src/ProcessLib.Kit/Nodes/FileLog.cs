using System.Globalization;
using Microsoft.Extensions.Logging;

namespace ProcessLib.Kit;

/// <summary>
/// A fake node's log: every print whatever its level (PRN-3), and the host's warnings. When full it becomes the one old file.
/// </summary>
internal sealed class FileLog(string path, long maxBytes = 16 << 20) : ILoggerFactory
{
    public const string FileName = "terminal.log";

    private readonly Lock _gate = new();
    private StreamWriter? _file;
    private bool _isDisposed;

    // Prints come through the node's own logger, and those below it. The web server's detail would drown them.
    public ILogger CreateLogger(string categoryName) => new Logger(
        this, $"{categoryName}.".StartsWith($"{typeof(Node).FullName}.", StringComparison.Ordinal) ? LogLevel.Trace : LogLevel.Warning);

    public void AddProvider(ILoggerProvider provider) => throw new NotSupportedException("This log has one destination.");

    public void Dispose()
    {
        lock (_gate)
        {
            _isDisposed = true;
            _file?.Dispose();
        }
    }

    private void Write(LogLevel level, string text)
    {
        // Later lines are indented, so that no print can pass for two.
        var line = string.Create(
            CultureInfo.InvariantCulture,
            $"{DateTime.UtcNow:yyyy-MM-ddTHH:mm:ss.fffZ} {level} {PlainText.Of(text).Replace("\n", "\n  ")}");
        lock (_gate)
        {
            if (_isDisposed)
                return;
            try
            {
                if (_file?.BaseStream.Position >= maxBytes)
                {
                    _file.Dispose();
                    _file = null;
                    File.Move(path, path + ".old", overwrite: true);
                }

                _file ??= new StreamWriter(new FileStream(path, FileMode.Append, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0))
                {
                    AutoFlush = true,
                };
                _file.WriteLine(line);
            }
            catch (Exception e) when (e is IOException or UnauthorizedAccessException)
            {
                // A full disk must not fail the process that printed.
            }
        }
    }

    private sealed class Logger(FileLog log, LogLevel lowest) : ILogger
    {
        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => logLevel >= lowest;

        public void Log<TState>(
            LogLevel logLevel,
            EventId eventId,
            TState state,
            Exception? exception,
            Func<TState, Exception?, string> formatter)
        {
            if (IsEnabled(logLevel))
                log.Write(logLevel, SourceOf(state) + formatter(state, exception) + (exception is null ? "" : $"\n{exception}"));
        }

        // A print names its package, and a process's log event does not.
        private static string SourceOf(object? state) =>
            state is IEnumerable<KeyValuePair<string, object?>> fields && fields.Any(field => field.Key == "processlib.category")
                ? $"{fields.First(field => field.Key == "processlib.package").Value}: "
                : "";
    }
}
