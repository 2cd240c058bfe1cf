using System.Collections.Immutable;
using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Schema;
using System.Text.Json.Serialization;

namespace BaseLibrary;

public static class JsonCases
{
    [Gives("""{"a":1}""")]
    public static string Anonymous_object() => JsonSerializer.Serialize(new { a = 1 });

    [Gives("""["a"]""")]
    public static string Array_node() => new JsonArray { "a" }.ToJsonString();

    [Gives("3 Ada")]
    public static async Task<string> Get_from_json()
    {
        using var client = new HttpClient(new CannedHandler("""{"id":3,"customer":"Ada"}"""));
        var order = await client.GetFromJsonAsync<Order>("http://localhost/orders/3");
        return $"{order!.Id} {order.Customer}";
    }

    public static async Task<string> Post_as_json()
    {
        var handler = new CannedHandler("[1,2]");
        using var client = new HttpClient(handler) { BaseAddress = new("http://localhost/api/") };
        using var response = await client.PostAsJsonAsync("orders", Order.Sample());
        return Show(handler.Seen, await response.Content.ReadFromJsonAsync<int[]>());
    }

    public static async Task<string> Failed_request()
    {
        using var client = new HttpClient(new CannedHandler("{}", HttpStatusCode.NotFound));
        return (await ThrowsAsync<HttpRequestException>(() => client.GetFromJsonAsync<Order>("http://localhost/"))).Message;
    }

    public static string Round_trip_hot() => Hot(() => JsonSerializer.Deserialize<Order>(JsonSerializer.Serialize(Order.Sample())));

    public static string Options() => JsonSerializer.Serialize(Order.Sample(), new JsonSerializerOptions
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        WriteIndented = true,
        ReferenceHandler = ReferenceHandler.Preserve,
        Converters = { new JsonStringEnumConverter() },
    });

    public static string Polymorphic_records() =>
        Show(JsonSerializer.Deserialize<Shape[]>(JsonSerializer.Serialize<Shape[]>([new Circle(1.5), new Label("x", 2)]))!.AsEnumerable());

    public static string Framework_collections() => Show(
        JsonSerializer.Deserialize<ImmutableSortedDictionary<Guid, ImmutableArray<int>>>($$"""{"{{Guid.Empty}}":[1]}""")!.Values,
        JsonSerializer.Deserialize<Stack<DateOnly>>("""["2024-01-02"]"""),
        JsonSerializer.Deserialize<SortedSet<Half>>("[2,1.5]"),
        JsonSerializer.Deserialize<KeyValuePair<string, Version>>("""{"Key":"k","Value":"1.2"}"""));

    public static string Framework_objects() => Show(
        JsonSerializer.Serialize(new System.Drawing.Rectangle(1, 2, 3, 4)),
        JsonSerializer.Serialize(Tuple.Create(1, "a")),
        JsonSerializer.Deserialize<Tuple<int, bool>>("""{"Item1":1,"Item2":true}"""));

    public static string Errors() =>
        Throws<JsonException>(() => JsonSerializer.Deserialize<Order>("""{"Lines":[{"Count":"x"}]}""")).Message;

    public static string Editing_nodes()
    {
        var node = JsonSerializer.SerializeToNode(Order.Sample())!;
        node["Lines"]![1]!.ReplaceWith(new { Gift = true });
        return Show(node.ToJsonString(), node["Total"]!.GetValue<decimal>());
    }

    public static string Schema() => JsonSerializerOptions.Default.GetJsonSchemaAsNode(typeof(Order)).ToJsonString();

    public static async Task<string> Streaming() =>
        Show(await JsonSerializer.DeserializeAsyncEnumerable<int>(new MemoryStream("[1,2,3]"u8.ToArray())).ToListAsync());

    [JsonDerivedType(typeof(Circle), "circle")]
    [JsonDerivedType(typeof(Label), "label")]
    private abstract record Shape;

    private sealed record Circle(double Radius) : Shape;

    private sealed record Label([property: JsonPropertyName("t")] string Text, int? Size) : Shape;
}
