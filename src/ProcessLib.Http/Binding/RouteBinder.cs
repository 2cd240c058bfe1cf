using System.ComponentModel;
using Microsoft.Extensions.Logging;
using ProcessLib.Http;

namespace ProcessLib.Generated;

/// <summary>How generated code maps a route whose handler's parameters are bound by name. Not for use by hand.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class RouteBinder
{
    private readonly HttpRoute _route;
    private readonly List<string> _parts;

    /// <summary>Starts a route of an app.</summary>
    public RouteBinder(ProcessApp app, string method, string path)
        : this(app, WebApp.Of(app).Add(method.ToUpperInvariant(), RoutePattern.Parse(path)))
    {
    }

    /// <summary>Starts a route of a group.</summary>
    public RouteBinder(RouteGroup group, string method, string path)
        : this(group.App, group.Add(method.ToUpperInvariant(), path))
    {
    }

    private RouteBinder(ProcessApp app, HttpRoute route) => (App, _route, _parts) = (app, route, RoutePattern.NamesIn(route.Path));

    /// <summary>The app.</summary>
    public ProcessApp App { get; }

    /// <summary>What the log calls the handler.</summary>
    public string Name => _route.Name;

    /// <summary>Reads a request's body.</summary>
    public static T ReadBody<T>(RouteRequest request, WireConverter<T> converter) => request.Read(converter);

    /// <summary>Declares a parameter that is read from text. Only now is the whole path known, with its group's prefix.</summary>
    public RouteParameter Named(string name, RouteSource source, bool isList, bool isRequired, string? schema)
    {
        var part = source is RouteSource.Route or RouteSource.RouteOrQuery ? PartNamed(name) : null;
        if (source == RouteSource.Route && part is null)
            throw new ArgumentException($"{Name} takes '{name}' from the path, which has no part of that name.", nameof(name));
        if (isList && part is not null)
            throw new ArgumentException($"{Name} takes '{name}' as a list, but a part of the path is one value.", nameof(name));
        source = part is not null ? RouteSource.Route : source == RouteSource.RouteOrQuery ? RouteSource.Query : source;
        var parameter = new RouteParameter(App, part ?? name, source) { IsRequired = isRequired, Schema = schema };
        _route.Signature.Parameters.Add(parameter);
        return parameter;
    }

    /// <summary>Declares the body.</summary>
    /// <param name="converter">Reads it.</param>
    /// <param name="isRequired">Whether a request must have one.</param>
    /// <param name="loneName">The name of a lone parameter that the build could not compare with the path, or null.</param>
    public WireConverter<T> Body<T>(WireConverter<T> converter, bool isRequired, string? loneName)
    {
        if (loneName is not null && PartNamed(loneName) is not null)
        {
            App.Logger.Write(
                LogLevel.Warning,
                $"{Name} reads '{loneName}' from the body, as its only parameter, and not from the path. " +
                "Mark it [FromRoute] or [FromBody].");
        }

        (_route.Signature.Body, _route.Signature.IsBodyOptional) = (typeof(T), !isRequired);
        return converter;
    }

    /// <summary>Gives the route its handler. One that returns nothing has no converter, and gives an <see cref="HttpReply"/>.</summary>
    public HttpRoute Serve<T>(WireConverter<T>? converter, Func<RouteRequest, T> handler) =>
        Returning(converter).Run(request => RouteResult.Of(request, handler(request), converter!));

    /// <inheritdoc cref="Serve"/>
    public HttpRoute ServeAsync<T>(WireConverter<T>? converter, Func<RouteRequest, Task<T>> handler) =>
        Returning(converter).Run(async request => RouteResult.Of(request, await handler(request), converter!));

    private HttpRoute Returning<T>(WireConverter<T>? converter)
    {
        (_route.Signature.Result, _route.Signature.IsResultOptional) =
            (converter is null ? null : typeof(T), converter?.IsOptional == true);
        return _route;
    }

    private string? PartNamed(string name) =>
        _parts.Contains(name) ? name : _parts.Find(part => part.Equals(name, StringComparison.OrdinalIgnoreCase));
}
