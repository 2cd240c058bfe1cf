using Microsoft.Extensions.Logging;

namespace ProcessLib;

/// <summary>
/// A process's log. It goes to the terminal, to the log of the reference host's embedder, and to the outputs that are added.
/// Each has its own level.
/// </summary>
public sealed class ProcessLogging : ILoggerFactory
{
    private TerminalVerbosity? _verbosity;
    private TerminalVerbosity _defaultVerbosity = new(0, 1, 2, 3);

    internal ProcessLogging(ProcessContext process)
    {
        (Process, Host) = (process, new HostLog(process));
        Default = new ProcessLogger(this, process.Address.Process.Name, isDefault: true);
    }

    /// <summary>The lowest level that is printed. Defaults to <see cref="LogLevel.Information"/>. Trace is never printed.</summary>
    public LogLevel TerminalLevel { get; set; } = LogLevel.Information;

    /// <summary>
    /// The verbosity at which each level is printed. Defaults to 0, 1, 2, 3; and in a <see cref="ProcessApp"/>, to 0, 0, 1, 1.
    /// </summary>
    public TerminalVerbosity Verbosity
    {
        get => _verbosity ?? _defaultVerbosity;
        set => _verbosity = value ?? throw new ArgumentNullException(nameof(value));
    }

    internal ProcessContext Process { get; }

    internal HostLog Host { get; }

    internal ILogger Default { get; }

    internal LogOutput[] Outputs { get; private set; } = [];

    internal ILoggerProvider[] Providers { get; private set; } = [];

    internal IExternalScopeProvider? Scopes { get; set; }

    /// <summary>
    /// Also sends each event at or above <paramref name="level"/> to a process, as <c>{"Log":"&lt;the event's JSON&gt;"}</c>.
    /// </summary>
    public ProcessLogging AddRemote(Address target, LogLevel level = LogLevel.Information)
    {
        ArgumentNullException.ThrowIfNull(target);
        return Add(new RemoteLog(Process, target, level));
    }

    /// <inheritdoc/>
    public ILogger CreateLogger(string categoryName) => new ProcessLogger(this, categoryName ?? "", isDefault: false);

    /// <inheritdoc/>
    public void AddProvider(ILoggerProvider provider) =>
        Providers = [.. Providers, provider ?? throw new ArgumentNullException(nameof(provider))];

    /// <summary>Does nothing: the log lasts as long as the process, and holds nothing back.</summary>
    void IDisposable.Dispose()
    {
    }

    internal ProcessLogging Add(LogOutput output)
    {
        Outputs = [.. Outputs, output];
        return this;
    }

    // HYP-11
    internal void UseAppDefaults() => _defaultVerbosity = new(0, 0, 1, 1);
}

/// <summary>The terminal verbosity of each log level. A node shows 0, and the others only when it is asked to.</summary>
/// <param name="Error">Of errors, critical ones included.</param>
/// <param name="Warning">Of warnings.</param>
/// <param name="Information">Of information.</param>
/// <param name="Debug">Of debugging events.</param>
public sealed record TerminalVerbosity(byte Error, byte Warning, byte Information, byte Debug);
