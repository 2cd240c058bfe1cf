using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace ProcessLib.ReferenceHost;

/// <summary>One customer's trouble only degrades the program, so that a load balancer does not take it from the others.</summary>
internal sealed class NodeHealthCheck(HostedNode hosted) : IHealthCheck
{
    private static readonly TimeSpan Stuck = TimeSpan.FromSeconds(30);

    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default)
    {
        if (hosted.Started is not { Stopped.IsCompleted: false } node)
            return Task.FromResult(new HealthCheckResult(context.Registration.FailureStatus, "The node is not running."));

        // No crash report is given: a guest wrote it, and a health page may be public.
        var troubles = StatusReader.Read(node.Kernel, withDisk: false)
            .SelectMany(package => package.Value.Processes)
            .Select(process => (Id: process.Id.ToString(), Trouble: TroubleOf(process)))
            .Where(each => each.Trouble is not null)
            .OrderBy(each => each.Id, StringComparer.Ordinal)
            .ToDictionary(each => each.Id, object (each) => each.Trouble!);
        return Task.FromResult(troubles.Count == 0
            ? HealthCheckResult.Healthy()
            : HealthCheckResult.Degraded(string.Join(' ', troubles.Take(10).Select(each => $"{each.Key} {each.Value}.")), data: troubles));
    }

    private static string? TroubleOf(ProcessStatus process) =>
        process is { IsRunning: false, LastError: not null } ? "has crashed"
        : process.BusyFor >= Stuck && process.MailboxDepth > 0 ? $"has kept messages waiting for over {Stuck.TotalSeconds} s"
        : null;
}
