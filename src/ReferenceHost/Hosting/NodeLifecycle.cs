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
    private const string PackagesKey = "Packages", PathKey = "Path", IdKey = "Id";
    private const DynamicallyAccessedMemberTypes Settings =
        DynamicallyAccessedMemberTypes.PublicProperties | DynamicallyAccessedMemberTypes.PublicConstructors;

    private readonly HostedNode _hosted = services.GetRequiredService<HostedNode>();
    private readonly string _contentRoot = services.GetService<IHostEnvironment>()?.ContentRootPath ?? "";

    public async Task StartingAsync(CancellationToken cancellationToken)
    {
        var options = ReadOptions();
        var section = configuration.GetSection(PackagesKey);
        var packages = section.GetChildren().Select(ReadPackage).Prepend((section.Value, null, new())).ToList();
        var node = _hosted.Started = await Node.StartAsync(options, cancellationToken).ConfigureAwait(false);
        foreach (var (path, id, how) in packages.Where(each => !string.IsNullOrEmpty(each.Path)))
            await node.LoadAndInstallAsync(Path.Combine(_contentRoot, path!), id, how, cancellationToken).ConfigureAwait(false);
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

    [UnconditionalSuppressMessage("Trimming", "IL2026", Justification = "The dependencies of ReadOptions keep all that is bound.")]
    private static T Bind<T>(T options, IConfiguration settings, string where, params string[] otherKeys)
        where T : class
    {
        var others = settings.AsEnumerable(makePathsRelative: true)
            .Where(setting => !otherKeys.Contains(setting.Key.Split(':')[0], StringComparer.OrdinalIgnoreCase));
        try
        {
            // A misspelt Password, Home or limit must not pass for none.
            new ConfigurationBuilder().AddInMemoryCollection(others).Build()
                .Bind(options, binder => binder.ErrorOnUnknownConfiguration = true);
            return options;
        }
        catch (InvalidOperationException e)
        {
            // Within a list, only the inner exception names the setting.
            var cause = e.InnerException as InvalidOperationException ?? e;
            throw new NodeStartException($"{where} does not fit {typeof(T).Name}: {cause.Message}", e);
        }
    }

    /// <summary>An entry is a path, or has one beside an id and the options of its install.</summary>
    private static (string? Path, PackageId? Id, InstallOptions Options) ReadPackage(IConfigurationSection entry)
    {
        if (!entry.GetChildren().Any())
            return (entry.Value, null, new());
        var where = $"The configuration at {entry.Path}";
        var options = Bind(new InstallOptions(), entry, where, PathKey, IdKey);
        PackageId? id = null;
        if (entry[IdKey] is { } text && !PackageId.TryParse(text, out id))
            throw new NodeStartException($"{where} has the {IdKey} '{text}'. Write it as package:publisher.");
        if ((options.Budget?.FindProblems() ?? options.FindProblemWithTimes()) is { } problems)
            throw new NodeStartException($"{where} is wrong: {problems}");

        // The binder takes an empty list for none, which would keep the stored one.
        if (options.Allow is null && entry.GetChildren().Any(child => child.Key.Equals("Allow", StringComparison.OrdinalIgnoreCase)))
            options = options with { Allow = [] };
        return (entry[PathKey] ?? entry.Value) is { Length: > 0 } path
            ? (path, id, options)
            : throw new NodeStartException($"{where} has no {PathKey}. Set that to the package's folder.");
    }

    // Trimming removes a setter that no code calls, and the binder passes over a property without one in silence.
    [DynamicDependency(Settings, typeof(NodeOptions))]
    [DynamicDependency(Settings, typeof(NodeLimits))]
    [DynamicDependency(Settings, typeof(Budget))]
    [DynamicDependency(Settings, typeof(InstallOptions))]
    [DynamicDependency(Settings, typeof(WasmOptions))]
    [DynamicDependency(Settings, typeof(HttpOptions))]
    [DynamicDependency(Settings, typeof(HttpClientOptions))]
    [DynamicDependency(Settings, typeof(NetOptions))]
    [DynamicDependency(Settings, typeof(PermissionOptions))]
    [DynamicDependency(Settings, typeof(EthOptions))]
    private NodeOptions ReadOptions()
    {
        var options = Bind(new NodeOptions(), configuration, "The node's configuration", PackagesKey);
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
