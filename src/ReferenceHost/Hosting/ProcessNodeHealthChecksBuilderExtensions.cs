using Microsoft.Extensions.Diagnostics.HealthChecks;
using ProcessLib.ReferenceHost;

namespace Microsoft.Extensions.DependencyInjection;

/// <summary>Adds a node to a program's health checks.</summary>
public static class ProcessNodeHealthChecksBuilderExtensions
{
    /// <summary>
    /// Checks the node that <c>AddProcessNode</c> runs. It is unhealthy unless it is running. It is degraded while a process has
    /// crashed and is not back, or has been on one message for 30 s with others waiting.
    /// </summary>
    /// <param name="builder">The program's health checks.</param>
    /// <param name="name">The check's name.</param>
    /// <param name="tags">For choosing among the checks.</param>
    public static IHealthChecksBuilder AddProcessNode(
        this IHealthChecksBuilder builder, string name = "node", IEnumerable<string>? tags = null)
    {
        ArgumentNullException.ThrowIfNull(builder);
        return builder.Add(new HealthCheckRegistration(name, services => new NodeHealthCheck(Find(services)), failureStatus: null, tags));
    }

    private static HostedNode Find(IServiceProvider services) => services.GetService<HostedNode>()
        ?? throw new InvalidOperationException("The program has no node to check. Call AddProcessNode on its services too.");
}
