using System.Text.Json.Nodes;
using ProcessLib.Generated;

namespace ProcessLib.OpenApi;

/// <summary>The named schemas of one document. Each is taken from the registry when something first refers to it.</summary>
internal sealed class Components
{
    private const string Prefix = "#/components/schemas/";
    private const string Problem = "ValidationProblem";

    private const string ProblemSchema = """
        {"type":"object","required":["type","title","status","errors"],"properties":{"type":{"type":"string"},"title":{"type":"string"},
        "status":{"type":"integer"},"errors":{"type":"object","additionalProperties":{"type":"array","items":{"type":"string"}}}}}
        """;

    private readonly Dictionary<(string FullName, string Schema), string> _names = [];

    public JsonObject Schemas { get; } = [];

    /// <summary>The schema of a type. Any JSON fits it if the project that uses the type does not reference this package.</summary>
    public JsonNode Of(Type type) =>
        SchemaRegistry.Find(type) is var (schema, named) ? Read(schema, named)
        : type == typeof(Unit) ? new JsonObject { ["type"] = "null" }
        : new JsonObject();

    /// <summary>The schemas of what a handler that is open to HTTP is sent, and of what it answers.</summary>
    public (JsonNode Request, JsonNode Result) OfCall(AppHandler handler)
    {
        if (SchemaRegistry.Find(handler) is var (pair, named) && Read(pair, named) is JsonArray both)
            return (both[0]!.DeepClone(), both[1]!.DeepClone());
        return (Of(handler.RequestType!), handler.ResultType is { } result ? Of(result) : new JsonObject());
    }

    public JsonNode OfProblem() => new JsonObject { ["$ref"] = Prefix + NameOf(Problem, static _ => ProblemSchema) };

    /// <summary>Spells the short name as OpenAPI allows: <c>Page&lt;Item&gt;</c> is <c>PageOfItem</c>.</summary>
    private static string Shorten(string fullName)
    {
        var name = "";
        foreach (var c in fullName[(fullName.IndexOf('|') + 1)..])
        {
            name += c switch
            {
                '<' => "Of",
                ',' => "And",
                '[' => "Array",
                _ => char.IsAsciiLetterOrDigit(c) || c is '.' or '_' ? c.ToString() : "",
            };
        }

        return name.Length == 0 ? "Schema" : name;
    }

    private JsonNode Read(string schema, Func<string, string?> named)
    {
        var node = JsonNode.Parse(schema, documentOptions: new() { MaxDepth = 1000 })!;
        Resolve(node, named);
        return node;
    }

    private void Resolve(JsonNode? node, Func<string, string?> named)
    {
        if (node is JsonArray items)
        {
            foreach (var item in items)
                Resolve(item, named);
        }
        else if (node is JsonObject members)
        {
            foreach (var member in members)
                Resolve(member.Value, named);

            // A field may be named "$ref" too, but its schema is an object.
            if (members["$ref"] is JsonValue reference)
                members["$ref"] = Prefix + NameOf(reference.GetValue<string>(), named);
        }
    }

    private string NameOf(string fullName, Func<string, string?> named)
    {
        var schema = named(fullName)!;
        if (_names.TryGetValue((fullName, schema), out var name))
            return name;
        var plain = name = Shorten(fullName);
        for (var i = 2; Schemas.ContainsKey(name); i++)
            name = $"{plain}{i}";

        // Entered first, since a type may refer to itself.
        (_names[(fullName, schema)], Schemas[name]) = (name, null);
        Schemas[name] = Read(schema, named);
        return name;
    }
}
