using Microsoft.Extensions.Logging;

namespace ProcessLib;

public sealed partial class ProcessContext
{
    /// <summary>Where this process's log goes, and the factory of loggers with other categories.</summary>
    public ProcessLogging Logging => Feature(static process => new ProcessLogging(process));

    /// <summary>The logger whose category is this process's name.</summary>
    public ILogger Logger => Logging.Default;
}
