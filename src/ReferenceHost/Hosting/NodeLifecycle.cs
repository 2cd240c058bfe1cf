using System.Diagnostics.CodeAnalysis;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// Starts and stops the node around all other hosted services, so that they and the program's requests can always use it.
/// </summary>
internal sealed class NodeLifecycle(IServiceProvider services, IConfiguration configuration, Func<NodeOptions, NodeOptions>? configure)
    : IHostedLifecycleService, IAsyncDisposable
{
    private const string PackagesKey = "Packages";
    private const DynamicallyAccessedMemberTypes Settings =
        DynamicallyAccessedMemberTypes.PublicProperties | DynamicallyAccessedMemberTypes.PublicConstructors;

    private readonly HostedNode _hosted = services.GetRequiredService<HostedNode>();
    private readonly string _contentRoot = services.GetService<IHostEnvironment>()?.ContentRootPath ?? "";

    public async Task StartingAsync(CancellationToken cancellationToken)
    {
        var options = ReadOptions();
        var node = _hosted.Started = await Node.StartAsync(options, cancellationToken).ConfigureAwait(false);
        var packages = configuration.GetSection(PackagesKey);
        foreach (
            var path in packages.GetChildren().Prepend(packages).Select(entry => entry.Value).Where(path => !string.IsNullOrEmpty(path)))
            await node.InstallAsync(Path.Combine(_contentRoot, path!), null, cancellationToken).ConfigureAwait(false);
        if (node.HttpUrl is { } url)
            options.LoggerFactory.CreateLogger<Node>().LogInformation("The node {Node} serves {Url}", node.Name, url);
    }

    public Task StoppedAsync(CancellationToken cancellationToken) => DisposeAsync().AsTask();

    // A program whose start fails is disposed without being stopped.
    public ValueTask DisposeAsync() => _hosted.Started?.DisposeAsync() ?? default;

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    // Trimming removes a setter that no code calls, and the binder passes over a property without one in silence.
    [DynamicDependency(Settings, typeof(NodeOptions))]
    [DynamicDependency(Settings, typeof(NodeLimits))]
    [DynamicDependency(Settings, typeof(Budget))]
    [DynamicDependency(Settings, typeof(WasmOptions))]
    [DynamicDependency(Settings, typeof(HttpOptions))]
    [DynamicDependency(Settings, typeof(HttpClientOptions))]
    [DynamicDependency(Settings, typeof(NetOptions))]
    [DynamicDependency(Settings, typeof(EthOptions))]
    [UnconditionalSuppressMessage("Trimming", "IL2026", Justification = "The dependencies keep all that is bound.")]
    private NodeOptions ReadOptions()
    {
        var options = new NodeOptions();
        var settings = configuration.AsEnumerable(makePathsRelative: true)
            .Where(setting => !setting.Key.Split(':')[0].Equals(PackagesKey, StringComparison.OrdinalIgnoreCase));
        try
        {
            // A misspelt Password or Home must not pass for none.
            new ConfigurationBuilder()
                .AddInMemoryCollection(settings)
                .Build()
                .Bind(options, binder => binder.ErrorOnUnknownConfiguration = true);
        }
        catch (InvalidOperationException e)
        {
            // Within a list, only the inner exception names the setting.
            var cause = e.InnerException as InvalidOperationException ?? e;
            throw new NodeStartException($"The node's configuration does not fit {nameof(NodeOptions)}: {cause.Message}", e);
        }

        options = options with
        {
            Home = string.IsNullOrEmpty(options.Home) ? null : Path.Combine(_contentRoot, options.Home),
            LoggerFactory = services.GetService<ILoggerFactory>() ?? options.LoggerFactory,
            Time = services.GetService<TimeProvider>() ?? options.Time,
            Services = [.. services.GetServices<NodeService>()],
        };
        return configure?.Invoke(options) ?? options;
    }
}
