using System.Globalization;
using System.Text.Json.Nodes;
using ProcessLib.Generated;
using ProcessLib.Http;

namespace ProcessLib.OpenApi;

/// <summary>Puts the document of a running app together.</summary>
internal sealed class DocumentWriter(WebApp web)
{
    private const string PlainText = "text/plain";

    // OpenAPI 3.1 has no place for any other.
    private static readonly string[] Methods = ["GET", "PUT", "POST", "DELETE", "OPTIONS", "HEAD", "PATCH", "TRACE"];

    private readonly Components _components = new();
    private readonly JsonObject _paths = [];
    private readonly JsonObject _logins = [];

    /// <param name="mount">What an embedder's server has before the process's id.</param>
    public JsonObject Write(string mount)
    {
        var routes = web.Served.FindAll(route => !Description.Of(route).IsExcluded);
        foreach (var route in routes.FindAll(route => route.Handler is not null))
            Add(route, route.Method!, OfRoute);

        // A path that takes calls gets the methods that have no route there.
        foreach (var route in routes.FindAll(route => route.Method is null))
        {
            foreach (var (method, handlers) in HttpCalls.Of(web.App).At(route.Path))
                Add(route, method, (_, operation) => OfCalls(handlers, method, operation));
        }

        return new()
        {
            ["openapi"] = "3.1.1",
            ["info"] = new JsonObject { ["title"] = web.App.Process.Address.Process.ToString(), ["version"] = "1.0.0" },
            ["servers"] = new JsonArray(new JsonObject { ["url"] = mount + web.Prefix is { Length: > 0 } url ? url : "/" }),
            ["paths"] = _paths,
            ["components"] = new JsonObject { ["schemas"] = _components.Schemas, ["securitySchemes"] = _logins },
        };
    }

    private static JsonObject Content(string mediaType, JsonNode schema) => new() { [mediaType] = new JsonObject { ["schema"] = schema } };

    private static JsonObject Response(string description, JsonObject? content = null) =>
        content is null ? new() { ["description"] = description } : new() { ["description"] = description, ["content"] = content };

    private static JsonObject Text() => new() { ["type"] = "string" };

    private static JsonNode AnyOf(List<JsonNode> schemas) =>
        schemas is [var only] ? only : new JsonObject { ["anyOf"] = new JsonArray([.. schemas]) };

    private static JsonObject Parameter(string name, string place, bool isRequired, string? schema) => new()
    {
        ["name"] = name,
        ["in"] = place,
        ["required"] = isRequired,
        ["schema"] = schema is null ? Text() : JsonNode.Parse(schema),
    };

    private static JsonArray ParametersOf(HttpRoute route, List<string> parts)
    {
        var bound = route.Signature.Parameters;
        var all = parts.ConvertAll<JsonNode>(name =>
            Parameter(name, "path", isRequired: true, bound.Find(each => each.Source == RouteSource.Route && each.Name == name)?.Schema));
        foreach (var each in bound)
        {
            if (each.Source != RouteSource.Route && each == bound.Find(first => (first.Name, first.Source) == (each.Name, each.Source)))
            {
                var place = each.Source switch { RouteSource.Query => "query", RouteSource.Header => "header", _ => "cookie" };
                all.Add(Parameter(each.Name, place, each.IsRequired, each.Schema));
            }
        }

        return new([.. all]);
    }

    private void Add(HttpRoute route, string method, Action<HttpRoute, JsonObject> describe)
    {
        var parts = new List<string>();
        var template = RoutePattern.Rewrite(route.Path, (_, name) =>
        {
            parts.Add(name.Length > 0 ? name : $"part{parts.Count + 1}");
            return "{" + parts[^1] + "}";
        });
        var key = method.ToLowerInvariant();
        if (Array.IndexOf(Methods, method) < 0 || _paths[template]?[key] is not null)
            return;

        var operation = new JsonObject();
        (_paths[template] ??= new JsonObject())[key] = operation;
        if (Description.Of(route).Summary is { } summary)
            operation["summary"] = summary;
        if (ParametersOf(route, parts) is { Count: > 0 } parameters)
            operation["parameters"] = parameters;
        describe(route, operation);
        if (route.Access is not (RouteAccess.Anonymous or RouteAccess.LocalOnly))
            operation["security"] = new JsonArray(new JsonObject { [Login(route.Access)] = new JsonArray() });
    }

    private void OfRoute(HttpRoute route, JsonObject operation)
    {
        var (signature, stated, responses) = (route.Signature, Description.Of(route).Results, new JsonObject());
        if (signature.Body is { } body)
        {
            var content = Content(HttpReply.JsonType, _components.Of(body));
            operation["requestBody"] = new JsonObject { ["required"] = !signature.IsBodyOptional, ["content"] = content };
        }

        if (signature.Result is null)
            responses["204"] = Response("Done");
        else if (signature.Result != typeof(HttpReply))
            responses["200"] = Response("The result", ContentOf(signature.Result, signature.IsResultOptional));
        else if (stated.Count == 0)
            responses["default"] = Response("What the handler replies");
        if (signature.Body is not null || signature.Parameters.Count > 0)
            responses["400"] = Refusal(web.App.Validate is not null);
        foreach (var (status, type) in stated)
            responses[status.ToString(CultureInfo.InvariantCulture)] =
                Response(status < 400 ? "The result" : "A failure", ContentOf(type, false));
        operation["responses"] = responses;
    }

    /// <summary>The calls of one method and path are one operation, since OpenAPI cannot tell them apart by their bodies.</summary>
    private void OfCalls(List<AppHandler> handlers, string method, JsonObject operation)
    {
        var calls = handlers.ConvertAll(_components.OfCall);
        var needsBody = handlers.ConvertAll(handler => !HttpCalls.Of(web.App).TakesNothing(handler, out _));
        operation["description"] = string.Join(", ", handlers.ConvertAll(handler => handler.RequestName));

        // A browser's GET has no body, which calls the handler that takes nothing.
        if (method is not ("GET" or "HEAD") || needsBody.Contains(true))
        {
            operation["requestBody"] = new JsonObject
            {
                ["required"] = !needsBody.Contains(false),
                ["content"] = Content(HttpReply.JsonType, AnyOf(calls.ConvertAll(call => call.Request))),
            };
        }

        operation["responses"] = new JsonObject
        {
            ["200"] = Response("The result", Content(HttpReply.JsonType, AnyOf(calls.ConvertAll(call => call.Result)))),
            ["400"] = Refusal(hasDetails: true),
        };
    }

    private JsonObject ContentOf(Type type, bool isOptional)
    {
        var nothing = new JsonObject { ["type"] = "null" };
        if (type != typeof(string))
            return Content(
                HttpReply.JsonType, isOptional && !type.IsValueType ? AnyOf([_components.Of(type), nothing]) : _components.Of(type));
        var content = Content(PlainText, Text());
        if (isOptional)
            content[HttpReply.JsonType] = new JsonObject { ["schema"] = nothing };
        return content;
    }

    private JsonObject Refusal(bool hasDetails)
    {
        var content = Content(PlainText, Text());
        if (hasDetails)
            content[BadRequest.ProblemType] = new JsonObject { ["schema"] = _components.OfProblem() };
        return Response("The request is not valid", content);
    }

    /// <summary>The name of a security scheme: the cookie that the node's login sets (HTTP-26).</summary>
    private string Login(RouteAccess access)
    {
        var address = web.App.Process.Address;
        var (name, suffix) = access == RouteAccess.Subdomain ? ("subdomainLogin", "@" + address.Process) : ("login", "");
        _logins[name] = new JsonObject { ["type"] = "apiKey", ["in"] = "cookie", ["name"] = "hyperware-auth_" + address.Node + suffix };
        return name;
    }
}
