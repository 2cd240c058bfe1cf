using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace ProcessLib.DependencyInjection;

/// <summary>An app's container, and the filter that gives each message a scope of it.</summary>
internal sealed class AppServices
{
    private static readonly object ScopeKey = new();

    private ServiceProvider? _root;

    public ServiceProvider Root => _root
        ?? throw new InvalidOperationException("The app has no services. Call app.UseServices(services => ...) before Run.");

    public static AppServices Of(ProcessApp app) => app.Feature(static _ => new AppServices());

    public static IServiceProvider Of(HandlerContext context) => context.Items.TryGetValue(ScopeKey, out var services)
        ? (IServiceProvider)services!
        : throw new InvalidOperationException(
            "This message has no services. Call app.UseServices(services => ...), and do so before adding a filter that needs them.");

    public void Build(ProcessApp app, Action<IServiceCollection> configure)
    {
        if (_root is not null)
            throw new InvalidOperationException("The app has its services already. Add them all in one call of UseServices.");
        var services = new ServiceCollection()
            .AddSingleton(app)
            .AddSingleton(app.Process)
            .AddSingleton(app.Logger)
            .AddSingleton<ILoggerFactory>(app.Process.Logging)
            .AddSingleton(typeof(ILogger<>), typeof(Logger<>))
            .AddSingleton(_ => app.Process.Time)
            .AddScoped<CurrentMessage>()
            .AddScoped(static scope => scope.GetRequiredService<CurrentMessage>().Context
                ?? throw new InvalidOperationException("Only the scope of a message has a HandlerContext."));
        configure(services);
        var root = _root = services.BuildServiceProvider(new ServiceProviderOptions { ValidateOnBuild = true, ValidateScopes = true });
        app.AddFilter(WithScope);

        // Added as the app starts, so that it follows the author's own work, which may use services.
        app.OnStart(() => app.OnStop(() => root.DisposeAsync().AsTask()));
    }

    /// <summary>Ends the app as it starts, and not at some later request, if a handler's service was never added.</summary>
    public void Require(Type type, object? key, string handler)
    {
        var known = Root.GetRequiredService<IServiceProviderIsKeyedService>();
        if (!known.IsKeyedService(type, key))
        {
            throw new InvalidOperationException(
                $"{handler} takes the service {type.Name}{(key is null ? "" : $" with the key '{key}'")}, which the app lacks. " +
                "Add it in UseServices. If it is meant to be the body, mark the type [Wire].");
        }
    }

    // The scope ends before the state is saved and the response leaves, so a failure to dispose of a service fails the request.
    private async ValueTask<Response?> WithScope(HandlerContext context, HandlerDelegate next)
    {
        await using var scope = Root.CreateAsyncScope();
        scope.ServiceProvider.GetRequiredService<CurrentMessage>().Context = context;
        context.Items[ScopeKey] = scope.ServiceProvider;
        return await next(context);
    }

    private sealed class CurrentMessage
    {
        public HandlerContext? Context { get; set; }
    }
}
