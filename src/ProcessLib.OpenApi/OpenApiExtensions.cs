using System.Text;
using System.Text.Json.Nodes;
using ProcessLib.Http;
using ProcessLib.OpenApi;

namespace ProcessLib;

/// <summary>An OpenAPI 3.1 document of an app's routes, and of the handlers and contracts that it opens to HTTP.</summary>
public static class OpenApiExtensions
{
    /// <summary>Serves the document. Like any route, it needs the node's login unless it is opened.</summary>
    /// <param name="app">The app.</param>
    /// <param name="path">Where it is served.</param>
    /// <param name="edit">Changes it before it is served, as to set <c>info.version</c>.</param>
    [RequiresService("http-server:distro:sys")]
    public static HttpRoute MapOpenApi(this ProcessApp app, string path = "/openapi.json", Action<JsonObject>? edit = null)
    {
        var web = WebApp.Of(app);
        (string Mount, HttpReply Reply)? last = null;
        return web.Add("GET", RoutePattern.Parse(path)).Run(Serve).ReadOnly().ExcludeFromDescription();

        Response? Serve(RouteRequest request)
        {
            // On the node's own port a client can send this header too, but then it is that client's alone, and stays a path.
            var mount = request.Header("x-forwarded-prefix") is ['/', not ('/' or '\\'), ..] prefix ? prefix : "";
            if (last?.Mount != mount)
            {
                var document = new DocumentWriter(web).Write(mount);
                edit?.Invoke(document);
                last = (mount, HttpReply.Bytes(Encoding.UTF8.GetBytes(document.ToJsonString()), HttpReply.JsonType));
            }

            return request.Reply(last.Value.Reply);
        }
    }

    /// <summary>Says in a line what the route does.</summary>
    public static HttpRoute WithSummary(this HttpRoute route, string summary)
    {
        Description.Of(route).Summary = summary;
        return route;
    }

    /// <summary>Says what the route answers with a status, which a handler that returns an <see cref="HttpReply"/> does not show.</summary>
    /// <typeparam name="T">A wire type for JSON, or <see cref="string"/> for plain text.</typeparam>
    public static HttpRoute Produces<[WireType] T>(this HttpRoute route, int status = 200)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(status, 100);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(status, 599);
        Description.Of(route).Results[status] = typeof(T);
        return route;
    }

    /// <summary>Leaves the route out of the document.</summary>
    public static HttpRoute ExcludeFromDescription(this HttpRoute route)
    {
        Description.Of(route).IsExcluded = true;
        return route;
    }
}
