using ProcessLib.Http;

namespace ProcessLib;

/// <summary>
/// HTTP routes on an app. A handler returns an <see cref="HttpReply"/>, a string to send as plain text, or any wire type to send as
/// JSON. A path may have parameters: <c>{id}</c> or <c>:id</c> for one segment, and <c>{*rest}</c> or <c>*rest</c> for the rest.
/// </summary>
[RequiresService("http-server:distro:sys")]
public static partial class RouteExtensions
{
    private const string Timer = "timer:distro:sys";

    /// <summary>Handles the requests of one method, such as <c>OPTIONS</c>, at a path.</summary>
    public static HttpRoute Map<[WireType] T>(this ProcessApp app, string method, string path, Func<RouteRequest, T> handler)
    {
        var (route, converter) = (Add(app, method, path, handler), Json.GetConverter<T>());
        route.Signature.Result = typeof(T);
        return route.Run(request => RouteResult.Of(request, handler(request), converter));
    }

    /// <inheritdoc cref="Map{T}(ProcessApp, string, string, Func{RouteRequest, T})"/>
    [RequiresService(Timer)]
    public static HttpRoute Map<[WireType] T>(this ProcessApp app, string method, string path, Func<RouteRequest, Task<T>> handler)
    {
        var (route, converter) = (Add(app, method, path, handler), Json.GetConverter<T>());
        route.Signature.Result = typeof(T);
        return route.Run(async request => RouteResult.Of(request, await handler(request), converter));
    }

    /// <summary>Handles <c>GET</c> at a path.</summary>
    public static HttpRoute MapGet<[WireType] T>(this ProcessApp app, string path, Func<T> handler) =>
        app.Map<T>("GET", path, _ => handler());

    /// <inheritdoc cref="MapGet{T}(ProcessApp, string, Func{T})"/>
    [RequiresService(Timer)]
    public static HttpRoute MapGet<[WireType] T>(this ProcessApp app, string path, Func<Task<T>> handler) =>
        app.Map<T>("GET", path, _ => handler());

    /// <summary>Handles <c>GET</c> at a path.</summary>
    public static HttpRoute MapGet<[WireType] T>(this ProcessApp app, string path, Func<RouteRequest, T> handler) =>
        app.Map<T>("GET", path, handler);

    /// <inheritdoc cref="MapGet{T}(ProcessApp, string, Func{RouteRequest, T})"/>
    [RequiresService(Timer)]
    public static HttpRoute MapGet<[WireType] T>(this ProcessApp app, string path, Func<RouteRequest, Task<T>> handler) =>
        app.Map<T>("GET", path, handler);

    /// <summary>Handles <c>POST</c> at a path.</summary>
    public static HttpRoute MapPost<[WireType] T>(this ProcessApp app, string path, Func<T> handler) =>
        app.Map<T>("POST", path, _ => handler());

    /// <inheritdoc cref="MapPost{T}(ProcessApp, string, Func{T})"/>
    [RequiresService(Timer)]
    public static HttpRoute MapPost<[WireType] T>(this ProcessApp app, string path, Func<Task<T>> handler) =>
        app.Map<T>("POST", path, _ => handler());

    /// <summary>Handles <c>POST</c> at a path.</summary>
    public static HttpRoute MapPost<[WireType] T>(this ProcessApp app, string path, Func<RouteRequest, T> handler) =>
        app.Map<T>("POST", path, handler);

    /// <inheritdoc cref="MapPost{T}(ProcessApp, string, Func{RouteRequest, T})"/>
    [RequiresService(Timer)]
    public static HttpRoute MapPost<[WireType] T>(this ProcessApp app, string path, Func<RouteRequest, Task<T>> handler) =>
        app.Map<T>("POST", path, handler);

    /// <summary>Handles <c>POST</c> at a path, with the body read as JSON. A body that does not fit gets 400.</summary>
    public static HttpRoute MapPost<[WireType] TBody, [WireType] T>(this ProcessApp app, string path, Func<TBody, T> handler) =>
        app.Map<T>("POST", path, Reading(handler)).Taking(typeof(TBody));

    /// <inheritdoc cref="MapPost{TBody, T}(ProcessApp, string, Func{TBody, T})"/>
    [RequiresService(Timer)]
    public static HttpRoute MapPost<[WireType] TBody, [WireType] T>(this ProcessApp app, string path, Func<TBody, Task<T>> handler) =>
        app.Map<T>("POST", path, Reading(handler)).Taking(typeof(TBody));

    /// <summary>Handles <c>POST</c> at a path, with the body read as JSON. A body that does not fit gets 400.</summary>
    public static HttpRoute MapPost<[WireType] TBody, [WireType] T>(
        this ProcessApp app,
        string path,
        Func<TBody, RouteRequest, T> handler) => app.Map<T>("POST", path, Reading(handler)).Taking(typeof(TBody));

    /// <inheritdoc cref="MapPost{TBody, T}(ProcessApp, string, Func{TBody, RouteRequest, T})"/>
    [RequiresService(Timer)]
    public static HttpRoute MapPost<[WireType] TBody, [WireType] T>(
        this ProcessApp app,
        string path,
        Func<TBody, RouteRequest, Task<T>> handler) => app.Map<T>("POST", path, Reading(handler)).Taking(typeof(TBody));

    /// <summary>Handles <c>PUT</c> at a path.</summary>
    public static HttpRoute MapPut<[WireType] T>(this ProcessApp app, string path, Func<RouteRequest, T> handler) =>
        app.Map<T>("PUT", path, handler);

    /// <inheritdoc cref="MapPut{T}(ProcessApp, string, Func{RouteRequest, T})"/>
    [RequiresService(Timer)]
    public static HttpRoute MapPut<[WireType] T>(this ProcessApp app, string path, Func<RouteRequest, Task<T>> handler) =>
        app.Map<T>("PUT", path, handler);

    /// <summary>Handles <c>PUT</c> at a path, with the body read as JSON. A body that does not fit gets 400.</summary>
    public static HttpRoute MapPut<[WireType] TBody, [WireType] T>(this ProcessApp app, string path, Func<TBody, T> handler) =>
        app.Map<T>("PUT", path, Reading(handler)).Taking(typeof(TBody));

    /// <inheritdoc cref="MapPut{TBody, T}(ProcessApp, string, Func{TBody, T})"/>
    [RequiresService(Timer)]
    public static HttpRoute MapPut<[WireType] TBody, [WireType] T>(this ProcessApp app, string path, Func<TBody, Task<T>> handler) =>
        app.Map<T>("PUT", path, Reading(handler)).Taking(typeof(TBody));

    /// <summary>Handles <c>PUT</c> at a path, with the body read as JSON. A body that does not fit gets 400.</summary>
    public static HttpRoute MapPut<[WireType] TBody, [WireType] T>(
        this ProcessApp app,
        string path,
        Func<TBody, RouteRequest, T> handler) => app.Map<T>("PUT", path, Reading(handler)).Taking(typeof(TBody));

    /// <inheritdoc cref="MapPut{TBody, T}(ProcessApp, string, Func{TBody, RouteRequest, T})"/>
    [RequiresService(Timer)]
    public static HttpRoute MapPut<[WireType] TBody, [WireType] T>(
        this ProcessApp app,
        string path,
        Func<TBody, RouteRequest, Task<T>> handler) => app.Map<T>("PUT", path, Reading(handler)).Taking(typeof(TBody));

    /// <summary>Handles <c>PATCH</c> at a path.</summary>
    public static HttpRoute MapPatch<[WireType] T>(this ProcessApp app, string path, Func<RouteRequest, T> handler) =>
        app.Map<T>("PATCH", path, handler);

    /// <inheritdoc cref="MapPatch{T}(ProcessApp, string, Func{RouteRequest, T})"/>
    [RequiresService(Timer)]
    public static HttpRoute MapPatch<[WireType] T>(this ProcessApp app, string path, Func<RouteRequest, Task<T>> handler) =>
        app.Map<T>("PATCH", path, handler);

    /// <summary>Handles <c>PATCH</c> at a path, with the body read as JSON. A body that does not fit gets 400.</summary>
    public static HttpRoute MapPatch<[WireType] TBody, [WireType] T>(this ProcessApp app, string path, Func<TBody, T> handler) =>
        app.Map<T>("PATCH", path, Reading(handler)).Taking(typeof(TBody));

    /// <inheritdoc cref="MapPatch{TBody, T}(ProcessApp, string, Func{TBody, T})"/>
    [RequiresService(Timer)]
    public static HttpRoute MapPatch<[WireType] TBody, [WireType] T>(this ProcessApp app, string path, Func<TBody, Task<T>> handler) =>
        app.Map<T>("PATCH", path, Reading(handler)).Taking(typeof(TBody));

    /// <summary>Handles <c>PATCH</c> at a path, with the body read as JSON. A body that does not fit gets 400.</summary>
    public static HttpRoute MapPatch<[WireType] TBody, [WireType] T>(
        this ProcessApp app,
        string path,
        Func<TBody, RouteRequest, T> handler) => app.Map<T>("PATCH", path, Reading(handler)).Taking(typeof(TBody));

    /// <inheritdoc cref="MapPatch{TBody, T}(ProcessApp, string, Func{TBody, RouteRequest, T})"/>
    [RequiresService(Timer)]
    public static HttpRoute MapPatch<[WireType] TBody, [WireType] T>(
        this ProcessApp app,
        string path,
        Func<TBody, RouteRequest, Task<T>> handler) => app.Map<T>("PATCH", path, Reading(handler)).Taking(typeof(TBody));

    /// <summary>Handles <c>DELETE</c> at a path.</summary>
    public static HttpRoute MapDelete<[WireType] T>(this ProcessApp app, string path, Func<T> handler) =>
        app.Map<T>("DELETE", path, _ => handler());

    /// <inheritdoc cref="MapDelete{T}(ProcessApp, string, Func{T})"/>
    [RequiresService(Timer)]
    public static HttpRoute MapDelete<[WireType] T>(this ProcessApp app, string path, Func<Task<T>> handler) =>
        app.Map<T>("DELETE", path, _ => handler());

    /// <summary>Handles <c>DELETE</c> at a path.</summary>
    public static HttpRoute MapDelete<[WireType] T>(this ProcessApp app, string path, Func<RouteRequest, T> handler) =>
        app.Map<T>("DELETE", path, handler);

    /// <inheritdoc cref="MapDelete{T}(ProcessApp, string, Func{RouteRequest, T})"/>
    [RequiresService(Timer)]
    public static HttpRoute MapDelete<[WireType] T>(this ProcessApp app, string path, Func<RouteRequest, Task<T>> handler) =>
        app.Map<T>("DELETE", path, handler);

    private static Func<RouteRequest, T> Reading<[WireType] TBody, T>(Func<TBody, T> handler)
    {
        ArgumentNullException.ThrowIfNull(handler);
        var converter = Json.GetConverter<TBody>();
        return request => handler(request.ReadValid(converter));
    }

    private static Func<RouteRequest, T> Reading<[WireType] TBody, T>(Func<TBody, RouteRequest, T> handler)
    {
        ArgumentNullException.ThrowIfNull(handler);
        var converter = Json.GetConverter<TBody>();
        return request => handler(request.ReadValid(converter), request);
    }

    private static HttpRoute Taking(this HttpRoute route, Type body)
    {
        route.Signature.Body = body;
        return route;
    }

    private static HttpRoute Add(ProcessApp app, string method, string path, Delegate handler)
    {
        ArgumentNullException.ThrowIfNull(handler);
        return WebApp.Of(app).Add(method.ToUpperInvariant(), RoutePattern.Parse(path));
    }
}
