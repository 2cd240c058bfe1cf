using Microsoft.Extensions.Logging;
using ProcessLib;

namespace AppChecks;

/// <summary>Logs an event of each level, and tells the lowest that is enabled.</summary>
[Wire]
public sealed record Logs(string Order)
{
    public static void AddTo(ProcessApp app) => app.Handle((Logs logs) =>
    {
        var logger = app.Process.Logging.CreateLogger("Billing");
        using var scope = logger.BeginScope(new Dictionary<string, object?> { ["Region"] = "north" });
        logger.LogTrace("traced");
        logger.LogDebug("debugged");
        logger.LogInformation(new EventId(7, "Paid"), "Paid {Order}: {Cents} {Rate} {IsLate} {Note}", logs.Order, 250, 0.5, true, null);
        logger.LogWarning("warned");
        try
        {
            throw new InvalidOperationException("no stock");
        }
        catch (InvalidOperationException e)
        {
            logger.LogError(e, "failed");
        }

        logger.LogCritical("lost");
        app.Process.Print("plain");
        var lowest = LogLevel.Trace;
        while (!logger.IsEnabled(lowest))
            lowest++;
        return (int)lowest;
    });
}
