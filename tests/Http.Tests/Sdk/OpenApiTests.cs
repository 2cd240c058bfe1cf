using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.OpenApi;
using ProcessLib.Http.Binding;
using RangeAttribute = System.ComponentModel.DataAnnotations.RangeAttribute;

namespace ProcessLib.Tests;

[Wire]
public sealed record Page<T>(IReadOnlyList<T> Items, [WireName("$ref")] string? Next);

[Wire]
public sealed record Everything(
    Guid Id, DateTimeOffset At, DateOnly Day, decimal Price, ulong Big, bool? Flag, byte[] Bytes, Pace Pace, (int, string) Pair,
    Dictionary<int, Note?> Map, Result<Unit, string> Outcome, List<TripRequest> Cases, JsonElement Any, Address Owner,
    List<Signal> Signals, List<Remark> Remarks, [WireDefault] int Missing = 4);

[Wire(Tag = "type")]
public abstract record Signal
{
    public sealed record Halt : Signal;

    public sealed record Go(int Speed) : Signal;
}

[Wire(Tag = "t", Content = "c")]
public abstract record Remark
{
    [WireTuple]
    public sealed record Say(string Text) : Remark;
}

public sealed class OpenApiTests : AppFixture
{
    private static readonly Everything Sample = new(
        Guid.Empty, DateTimeOffset.UnixEpoch, new(2024, 5, 6), 1.5m, ulong.MaxValue, null, [1], Pace.FastRun, (1, "a"),
        new() { [1] = new("a"), [2] = null }, Result.Ok(), [new TripRequest.Clear(), new TripRequest.Rename("a", (1, new(2)))],
        JsonElement.Parse("[{}]"), Address.Parse("a.os@a:b:c.os"), [new Signal.Halt(), new Signal.Go(1)], [new Remark.Say("a")]);

    private JsonNode _document = null!;

    [SetUp]
    public async Task StartAndRead()
    {
        await Start(app =>
        {
            app.UseValidation();
            app.MapOpenApi(edit: document => document["info"]!["version"] = "2.0.0");
            app.MapGet("/legs/{id}",
                ([Range(1, 9)] int id, string? unit, [FromHeader(Name = "X-Tag")] Guid[] tags, Pace pace = Pace.Walk) => new Leg(id))
                .WithSummary("Reads a \"leg\"");
            app.MapDelete("/legs/{id}", (int id) => { });
            app.MapPost("/trips", (Trip trip) => HttpReply.Json(trip, 201)).Produces<Trip>(201).Produces<string>(409).AllowAnonymous();
            app.MapGet("/all/{*rest}", () => new Page<Everything>([Sample], null));
            app.MapGet("/maybe", Note? () => null);
            app.MapGet("/name", () => "text").WithAccess(RouteAccess.Subdomain);
            app.MapGet("/hidden", () => 1).ExcludeFromDescription();
            app.Map("REPORT", "/maybe", () => 1);
            app.Handle((TripRequest.Rename rename) => new Note(rename.Title)).AllowHttp();
            app.Handle((TripRequest.Clear _) => 1).AllowHttp("GET", "/clear");
            app.Serve<IDesk>(new Desk(null!)).AllowHttp();
        });
        _document = JsonNode.Parse((await Call("GET", "/openapi.json")).Text)!;
    }

    [Test]
    public void Microsofts_reader_finds_no_fault_and_each_operation()
    {
        var (document, diagnostic) = OpenApiDocument.Parse(_document.ToJsonString(), "json");

        Assert.That(
            diagnostic!.Errors.Concat(diagnostic.Warnings).Concat(document!.Validate(ValidationRuleSet.GetDefaultRuleSet())), Is.Empty);
        Assert.That((document!.Info.Version, document.Servers!.Single().Url), Is.EqualTo(("2.0.0", Root)));
        Assert.That(
            document.Paths.SelectMany(path => path.Value.Operations!.Select(operation =>
                $"{operation.Key} {path.Key} {string.Join(' ', operation.Value.Responses!.Keys)} "
                + operation.Value.Security?.SingleOrDefault()?.Keys.Single().Name)),
            Is.EquivalentTo([
                "GET /legs/{id} 200 400 hyperware-auth_" + Node.Name,
                "DELETE /legs/{id} 204 400 hyperware-auth_" + Node.Name,
                "POST /trips 400 201 409 ",
                "GET /all/{rest} 200 hyperware-auth_" + Node.Name,
                "GET /maybe 200 hyperware-auth_" + Node.Name,
                $"GET /name 200 hyperware-auth_{Node.Name}@{Root[1..]}",
                "POST /api 200 400 hyperware-auth_" + Node.Name,
                "PUT /desk 200 400 hyperware-auth_" + Node.Name,
                "GET /clear 200 400 hyperware-auth_" + Node.Name,
            ]));
        Assert.That(document.Components!.Schemas!.Keys, Is.SupersetOf(["PageOfEverything", "TripRequest.Rename", "Leg"]));
    }

    [Test]
    public void Parameters_have_their_places_rules_and_defaults()
    {
        var expected = JsonNode.Parse("""
            [
              {"name":"id","in":"path","required":true,"schema":{"type":"integer","format":"int32","minimum":1,"maximum":9}},
              {"name":"unit","in":"query","required":false,"schema":{"type":"string"}},
              {"name":"X-Tag","in":"header","required":false,"schema":{"type":"array","items":{"type":"string","format":"uuid"}}},
              {"name":"pace","in":"query","required":false,"schema":{"type":"string","enum":["walk","fast_run"],"default":"walk"}}
            ]
            """)!;
        var operation = _document["paths"]!["/legs/{id}"]!["get"]!;
        Assert.That(operation["parameters"]!.ToJsonString(), Is.EqualTo(expected.ToJsonString()));
        Assert.That((string?)operation["summary"], Is.EqualTo("Reads a \"leg\""));
        Assert.That(_document["paths"]!["/clear"]!["get"]!["requestBody"], Is.Null);
    }

    [TestCase("GET", "/all/{rest}", "/all/a", null, "200")]
    [TestCase("GET", "/legs/{id}", "/legs/1", null, "200")]
    [TestCase("GET", "/legs/{id}", "/legs/0", null, "400")]
    [TestCase("GET", "/maybe", "/maybe", null, "200")]
    [TestCase("POST", "/api", "/api", """{"Rename":["a",[1,{"cents":1}]]}""", "200")]
    [TestCase("PUT", "/desk", "/desk", """{"Sign":["ab",{"cents":1}]}""", "200")]
    public async Task What_the_app_sends_fits_its_schema(string method, string template, string path, string? body, string status)
    {
        var text = (await Call(method, path, body)).Text;
        var content = _document["paths"]![template]![method.ToLowerInvariant()]!["responses"]![status]!["content"]!;
        var schema = content[status == "400" ? "application/problem+json" : "application/json"]!["schema"]!;
        Assert.That((Fits(schema, text), Fits(schema, """{"items":[{}]}""")), Is.EqualTo((true, false)), text);
    }

    [TestCase("""{"title":"ok","legs":[{"cents":1000,"code":null}],"user_score":null,"unknown":1}""", true)]
    [TestCase("""{"title":"ok","legs":[],"next":{"title":"ok","legs":[],"spare":{"a":null}}}""", true)]
    [TestCase("""{"title":"ok"}""", false)]
    [TestCase("""{"title":"too long","legs":[]}""", false)]
    [TestCase("""{"title":"ok","legs":[{"cents":1001}]}""", false)]
    [TestCase("""{"title":"ok","legs":[{"cents":1,"code":"EURO"}]}""", false)]
    [TestCase("""{"title":"ok","legs":[{"cents":1},{"cents":1},{"cents":1}]}""", false)]
    [TestCase("""{"title":"ok","legs":[null]}""", false)]
    [TestCase("""{"title":"ok","legs":[],"next":{"title":"a","legs":[]}}""", false)]
    public async Task The_schema_and_the_app_agree_on_a_body(string body, bool isGood)
    {
        var schema = _document["paths"]!["/trips"]!["post"]!["requestBody"]!["content"]!["application/json"]!["schema"]!;
        Assert.That((Fits(schema, body), (await Call("POST", "/trips", body)).Status), Is.EqualTo((isGood, isGood ? 201 : 400)));
    }

    [TestCase("/desk", "put", """{"Sign":["ab",{"cents":1}]}""", true)]
    [TestCase("/desk", "put", """{"Sign":["a",{"cents":1}]}""", false)]
    [TestCase("/desk", "put", """{"Sign":["ab"]}""", false)]
    [TestCase("/desk", "put", """{"Ticket":null}""", false)]
    [TestCase("/api", "post", """{"Ticket":null}""", true)]
    [TestCase("/api", "post", """{"Rename":["a",[1,{"cents":1}]]}""", true)]
    public void A_call_is_described_where_it_is_served(string path, string method, string body, bool isGood) =>
        Assert.That(Fits(_document["paths"]![path]![method]!["requestBody"]!["content"]!["application/json"]!["schema"]!, body),
            Is.EqualTo(isGood));

    [TestCase("Signal", """{"type":"Go","speed":1}""", true)]
    [TestCase("Signal", """{"type":"Go"}""", false)]
    [TestCase("Signal", """{"Go":{"speed":1}}""", false)]
    [TestCase("Remark", """{"t":"Say","c":"a"}""", true)]
    [TestCase("Remark", """{"t":"Say","c":1}""", false)]
    public void A_union_with_a_tag_is_described_so(string type, string json, bool isGood) =>
        Assert.That(Fits(_document["components"]!["schemas"]![type]!, json), Is.EqualTo(isGood));

    /// <summary>Asks a JSON Schema validator, with the document's components where it looks for them.</summary>
    private bool Fits(JsonNode schema, string json)
    {
        var whole =
            new JsonObject { ["allOf"] = new JsonArray(schema.DeepClone()), ["$defs"] = _document["components"]!["schemas"]!.DeepClone() };
        return global::Json.Schema.JsonSchema.FromText(whole.ToJsonString().Replace("#/components/schemas/", "#/$defs/"))
            .Evaluate(JsonNode.Parse(json)).IsValid;
    }
}
