using System.Diagnostics.CodeAnalysis;
using Microsoft.Extensions.DependencyInjection;
using ProcessLib.DependencyInjection;
using ProcessLib.Generated;

namespace ProcessLib;

/// <summary>Services for an app's handlers and routes, with a scope for each message.</summary>
[SuppressMessage("Naming", "CA1708", Justification = "It takes two extension blocks for members with one name.")]
public static class AppServiceExtensions
{
    private const string Timer = "timer:distro:sys";

    extension(ProcessApp app)
    {
        /// <summary>The app's container, for work outside handlers. Make a scope there for a scoped service.</summary>
        /// <exception cref="InvalidOperationException"><see cref="UseServices"/> has not been called.</exception>
        public IServiceProvider Services => AppServices.Of(app).Root;
    }

    extension(HandlerContext context)
    {
        /// <summary>The services of this message. Those that are scoped are disposed of when its handler ends.</summary>
        /// <exception cref="InvalidOperationException"><see cref="UseServices"/> has not been called.</exception>
        public IServiceProvider Services => AppServices.Of(context);
    }

    /// <summary>
    /// Gives the app a container. It starts with the <see cref="ProcessApp"/>, its <see cref="ProcessContext"/>, its loggers, the node's
    /// <see cref="TimeProvider"/>, and in a message's scope the <see cref="HandlerContext"/>.
    /// </summary>
    /// <exception cref="AggregateException">A service needs one that is missing, or that it would outlive.</exception>
    public static void UseServices(this ProcessApp app, Action<IServiceCollection> configure)
    {
        ArgumentNullException.ThrowIfNull(configure);
        AppServices.Of(app).Build(app, configure);
    }

    /// <summary>Answers each call of a contract with the service of that type, from the message's scope.</summary>
    [RequiresService(Timer)]
    public static ServedContract<T> Serve<[Contract] T>(this ProcessApp app)
        where T : class => app.Serve<T>(new ServiceParameter<T>(app, "Serve", isRequired: true, key: null).Get);

    /// <summary>Handles the requests whose body is a <typeparamref name="TRequest"/>, with a service from the message's scope.</summary>
    public static AppHandler Handle<[WireType] TRequest, TService, [WireType] TResponse>(
        this ProcessApp app, Func<TRequest, TService, TResponse> handler)
    {
        var service = Parameter<TRequest, TService>(app, handler);
        return app.Handle<TRequest, TResponse>((request, context) => handler(request, service.Get(context)));
    }

    /// <inheritdoc cref="Handle{TRequest, TService, TResponse}(ProcessApp, Func{TRequest, TService, TResponse})"/>
    [RequiresService(Timer)]
    public static AppHandler Handle<[WireType] TRequest, TService, [WireType] TResponse>(
        this ProcessApp app, Func<TRequest, TService, Task<TResponse>> handler)
    {
        var service = Parameter<TRequest, TService>(app, handler);
        return app.Handle<TRequest, TResponse>((request, context) => handler(request, service.Get(context)));
    }

    /// <inheritdoc cref="Handle{TRequest, TService, TResponse}(ProcessApp, Func{TRequest, TService, TResponse})"/>
    public static AppHandler Handle<[WireType] TRequest, TService>(this ProcessApp app, Action<TRequest, TService> handler)
    {
        var service = Parameter<TRequest, TService>(app, handler);
        return app.Handle<TRequest>((request, context) => handler(request, service.Get(context)));
    }

    /// <inheritdoc cref="Handle{TRequest, TService, TResponse}(ProcessApp, Func{TRequest, TService, TResponse})"/>
    [RequiresService(Timer)]
    public static AppHandler Handle<[WireType] TRequest, TService>(this ProcessApp app, Func<TRequest, TService, Task> handler)
    {
        var service = Parameter<TRequest, TService>(app, handler);
        return app.Handle<TRequest>((request, context) => handler(request, service.Get(context)));
    }

    private static ServiceParameter<TService> Parameter<TRequest, TService>(ProcessApp app, Delegate handler)
    {
        ArgumentNullException.ThrowIfNull(handler);
        return new(app, "The handler of " + typeof(TRequest).Name, isRequired: true, key: null);
    }
}
