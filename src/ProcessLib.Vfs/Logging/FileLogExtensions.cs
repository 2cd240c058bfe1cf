using Microsoft.Extensions.Logging;
using ProcessLib.Vfs;

namespace ProcessLib;

/// <summary>Adds the log file to <see cref="ProcessLogging"/>.</summary>
public static class FileLogExtensions
{
    /// <summary>Also writes each event as a line of JSON to <c>/package:publisher/log/process.log</c>.</summary>
    /// <param name="logging">The process's log.</param>
    /// <param name="level">The lowest level that is written.</param>
    /// <param name="maxBytes">A file longer than this loses its older half before the next line is added.</param>
    /// <exception cref="VfsException">The drive could not be made.</exception>
    [RequiresService("vfs:distro:sys")]
    public static ProcessLogging AddFile(this ProcessLogging logging, LogLevel level = LogLevel.Debug, int maxBytes = 1 << 20)
    {
        ArgumentNullException.ThrowIfNull(logging);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(maxBytes);
        var process = logging.Process;
        return logging.Add(
            new FileLog(process, level, process.Vfs.CreateDrive("log").File(process.Address.Process.Name + ".log"), maxBytes));
    }
}
