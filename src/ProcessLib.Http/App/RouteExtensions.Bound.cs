using System.Runtime.CompilerServices;
using ProcessLib.Http;

namespace ProcessLib;

// The build replaces each call of these with code for its handler. Their low priority leaves the typed overloads all that they can take.
public static partial class RouteExtensions
{
    /// <summary>Handles the requests of one method, such as <c>OPTIONS</c>, at a path.</summary>
    /// <param name="app">The app.</param>
    /// <param name="method">The method.</param>
    /// <param name="path">The path, such as <c>/legs/{id}</c>.</param>
    /// <param name="handler">
    /// A lambda or a method, plain or async. Its parameters are bound by name to the path and then the query, and one of a wire type to
    /// the body. The only parameter of a <c>POST</c>, <c>PUT</c> or <c>PATCH</c> is always the body, unless an attribute of
    /// <c>ProcessLib.Http.Binding</c> says otherwise. If it returns nothing, the client gets 204.
    /// </param>
    [OverloadResolutionPriority(-1)]
    public static HttpRoute Map(this ProcessApp app, string method, string path, Delegate handler) => throw NotGenerated();

    /// <summary>Handles <c>GET</c> at a path.</summary>
    /// <inheritdoc cref="Map(ProcessApp, string, string, Delegate)" path="/param[@name!='method']"/>
    [OverloadResolutionPriority(-1)]
    public static HttpRoute MapGet(this ProcessApp app, string path, Delegate handler) => throw NotGenerated();

    /// <summary>Handles <c>POST</c> at a path.</summary>
    /// <inheritdoc cref="Map(ProcessApp, string, string, Delegate)" path="/param[@name!='method']"/>
    [OverloadResolutionPriority(-1)]
    public static HttpRoute MapPost(this ProcessApp app, string path, Delegate handler) => throw NotGenerated();

    /// <summary>Handles <c>PUT</c> at a path.</summary>
    /// <inheritdoc cref="Map(ProcessApp, string, string, Delegate)" path="/param[@name!='method']"/>
    [OverloadResolutionPriority(-1)]
    public static HttpRoute MapPut(this ProcessApp app, string path, Delegate handler) => throw NotGenerated();

    /// <summary>Handles <c>PATCH</c> at a path.</summary>
    /// <inheritdoc cref="Map(ProcessApp, string, string, Delegate)" path="/param[@name!='method']"/>
    [OverloadResolutionPriority(-1)]
    public static HttpRoute MapPatch(this ProcessApp app, string path, Delegate handler) => throw NotGenerated();

    /// <summary>Handles <c>DELETE</c> at a path.</summary>
    /// <inheritdoc cref="Map(ProcessApp, string, string, Delegate)" path="/param[@name!='method']"/>
    [OverloadResolutionPriority(-1)]
    public static HttpRoute MapDelete(this ProcessApp app, string path, Delegate handler) => throw NotGenerated();

    /// <summary>Starts a group of routes that share a prefix, and what is set on the group.</summary>
    public static RouteGroup MapGroup(this ProcessApp app, string prefix) => new(WebApp.Of(app), null, prefix);

    internal static InvalidOperationException NotGenerated() => new(
        "No code was generated for this route. Call the Map method directly, in a project that references the ProcessLib package " +
        "with its analyzers and build files.");
}
