using System.ComponentModel;
using Microsoft.Extensions.DependencyInjection;
using ProcessLib.DependencyInjection;

namespace ProcessLib.Generated;

/// <summary>A handler's parameter that is a service. Not for use by hand.</summary>
/// <typeparam name="T">The service.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class ServiceParameter<T>
{
    private readonly bool _isRequired;
    private readonly object? _key;

    /// <summary>Declares it, so that the app checks for the service as it starts.</summary>
    public ServiceParameter(ProcessApp app, string handler, bool isRequired, object? key)
    {
        (_isRequired, _key) = (isRequired, key);
        var services = AppServices.Of(app);
        app.OnStart(() =>
        {
            if (isRequired)
                services.Require(typeof(T), key, handler);
            else
                _ = services.Root;
        });
    }

    /// <summary>The service, from the message's scope.</summary>
    public T Get(HandlerContext context)
    {
        var services = AppServices.Of(context);
        return _isRequired ? (T)services.GetRequiredKeyedService(typeof(T), _key) : services.GetKeyedService<T>(_key)!;
    }
}
