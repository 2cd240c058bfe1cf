using Microsoft.Extensions.Configuration;
using ProcessLib.ReferenceHost;

namespace Microsoft.Extensions.DependencyInjection;

/// <summary>Runs a node as part of a .NET or ASP.NET Core program.</summary>
public static class ProcessNodeServiceCollectionExtensions
{
    /// <summary>
    /// Adds a node that starts before the program's other hosted services and stops after them, with its <see cref="NodeOptions"/> bound
    /// from the configuration's section <c>ProcessNode</c>. Inject <see cref="Node"/>, or in a hosted service, <see cref="HostedNode"/>.
    /// </summary>
    /// <param name="services">
    /// The program's services. The node uses its logging, its <see cref="TimeProvider"/> and each <see cref="NodeService"/>.
    /// </param>
    /// <param name="configure">Changes the options once they are bound.</param>
    public static IServiceCollection AddProcessNode(this IServiceCollection services, Func<NodeOptions, NodeOptions>? configure = null) =>
        Add(services, provider => provider.GetRequiredService<IConfiguration>().GetSection("ProcessNode"), configure);

    /// <summary>
    /// As <see cref="AddProcessNode(IServiceCollection, Func{NodeOptions, NodeOptions})"/>, with the options from
    /// <paramref name="configuration"/>.
    /// </summary>
    public static IServiceCollection AddProcessNode(
        this IServiceCollection services,
        IConfiguration configuration,
        Func<NodeOptions, NodeOptions>? configure = null)
    {
        ArgumentNullException.ThrowIfNull(configuration);
        return Add(services, _ => configuration, configure);
    }

    private static IServiceCollection Add(
        IServiceCollection services,
        Func<IServiceProvider, IConfiguration> configuration,
        Func<NodeOptions, NodeOptions>? configure)
    {
        if (services.Any(service => service.ServiceType == typeof(HostedNode)))
            throw new InvalidOperationException("AddProcessNode was called already. For more nodes, use Node.StartAsync.");
        return services
            .AddSingleton(_ => new HostedNode())
            .AddSingleton(provider => provider.GetRequiredService<HostedNode>().Node)
            .AddHostedService(provider => new NodeLifecycle(provider, configuration(provider), configure));
    }
}
