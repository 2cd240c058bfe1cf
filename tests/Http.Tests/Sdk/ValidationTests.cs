using System.ComponentModel.DataAnnotations;
using System.Text.Json;
using RangeAttribute = System.ComponentModel.DataAnnotations.RangeAttribute;

namespace ProcessLib.Tests;

[AttributeUsage(AttributeTargets.All)]
public sealed class NotAttribute(params string[] words) : ValidationAttribute
{
    public string[] Words { get; } = words;

    protected override ValidationResult? IsValid(object? value, ValidationContext validationContext) =>
        Words.Contains(value) ? new($"{validationContext.MemberName} of {validationContext.ObjectType.Name} is taken.") : null;
}

[Wire]
public sealed record Leg([Range(1, 1_000)] long Cents, [property: RegularExpression("[A-Z]{3}")] string? Code = null);

[Wire]
public sealed record Trip(
    [Required, StringLength(5, MinimumLength = 2), Not("admin")] string Title, [MaxLength(2)] List<Leg> Legs) : IValidatableObject
{
    [Range(0, 10), Display(Name = "The score")]
    public double? UserScore { get; init; }

    public Dictionary<string, Leg?>? Spare { get; init; }

    public Trip? Next { get; init; }

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext)
    {
        if (UserScore > Legs.Count)
            yield return new("Too good.", [nameof(UserScore)]);
        if (Title == "none")
            yield return new("No trip.");
    }
}

[Wire]
public abstract record TripRequest
{
    [WireTuple]
    public sealed record Rename([Required] string Title, (int, Leg) First) : TripRequest;

    public sealed record Clear : TripRequest;
}

[TestFixture(false)]
[TestFixture(true)]
public sealed class ValidationTests(bool isLikeHyperdrive) : AppFixture
{
    protected override bool IsLikeHyperdrive => isLikeHyperdrive;

    [Test]
    public async Task A_refusal_is_problem_details_and_the_handler_does_not_run()
    {
        var runs = 0;
        await Start(app =>
        {
            app.MapPost("/", (Trip _) => ++runs);
            app.UseValidation();
        });
        using var response = await User.Http.PostAsync(Root, new StringContent("""{"title":" ","legs":[]}"""));

        Assert.That((response.StatusCode, response.Content.Headers.ContentType!.MediaType),
            Is.EqualTo((HttpStatusCode.BadRequest, "application/problem+json")));
        Assert.That(
            await response.Content.ReadAsStringAsync(),
            Is.EqualTo("""{"type":"https://tools.ietf.org/html/rfc9110#section-15.5.1","title":"One or more validation errors occurred.","""
                + """ "status":400,"errors":{"title":["The title field is required."]}}""".TrimStart()));
        Assert.That(await Call("POST", "", """{"title":"ok","legs":[{"cents":1,"code":"EUR"}]}"""), Is.EqualTo((200, "1")));
        Assert.That(Test.Prints, Has.Count.EqualTo(1));
    }

    [TestCase("""{"legs":[]}""", "title: The field 'title' is missing (at $).")]
    [TestCase("""{"title":"ok","legs":[{}]}""", "legs[0].cents: The field 'cents' is missing (at $.legs[0]).")]
    [TestCase("""{"title":null,"legs":[]}""", "title: Expected a string but found 'null' (at $.title).")]
    [TestCase("""{"title":"admin","legs":[]}""", "title: Title of Trip is taken.")]
    [TestCase(
        """{"title":"a","legs":[{"cents":1},{"cents":0,"code":"EURO"}]}""",
        "title: The field title must be a string with a minimum length of 2 and a maximum length of 5.",
        "legs[1].cents: The field cents must be between 1 and 1000.",
        "legs[1].code: The field code must match the regular expression '[A-Z]{3}'.")]
    [TestCase("""{"title":"ok","legs":[{"cents":4294967297}]}""", "legs[0].cents: The field cents must be between 1 and 1000.")]
    [TestCase("""{"title":"ok","legs":[],"user_score":-0.4}""", "user_score: The field The score must be between 0 and 10.")]
    [TestCase("""{"title":"none","legs":[],"user_score":1}""", "user_score: Too good.", ": No trip.")]
    [TestCase(
        """{"title":"ok","legs":[],"spare":{"a":null,"b":{"cents":0}}}""", "spare[b].cents: The field cents must be between 1 and 1000.")]
    [TestCase("""{"title":"ok","legs":[],"next":{"title":"none","legs":[]}}""", "next: No trip.")]
    public async Task Each_way_of_taking_a_body_gives_the_same_errors(string body, params string[] errors)
    {
        await Start(app =>
        {
            app.UseValidation();
            app.MapPost("/lone", (Trip _) => 1);
            app.MapPost("/bound/{id}", (int id, Trip trip) => id);
            app.MapPost("/read", request => request.ReadJson<Trip>().Title);
            MapAny<Trip>(app);
        });
        foreach (var path in new[] { "/lone", "/bound/1", "/read", "/generic" })
            Assert.That(await ErrorsOf("POST", path, body), Is.EqualTo(errors), path);

        static void MapAny<[WireType] T>(ProcessApp app) => app.MapPost<T, int>("/generic", _ => 1);
    }

    [Test]
    public async Task Parameters_are_checked_with_the_body()
    {
        await Start(app =>
        {
            app.UseValidation();
            app.MapPut("/{id}", ([Range(1, 9)] int id, [Required] string? unit, [MinLength(2)] Leg[] legs) => { });
            app.MapPost("/lone", ([Range(1, 9)] int n) => n);
            app.MapGet("/own", int () => throw new InvalidRequestException("name", "Taken."));
        });

        Assert.That(
            await ErrorsOf("PUT", "/0", """[{"cents":0}]"""),
            Is.EqualTo([
                "id: The field id must be between 1 and 9.",
                "unit: The unit field is required.",
                ": The field legs must be a string or array type with a minimum length of '2'.",
                "[0].cents: The field cents must be between 1 and 1000.",
            ]));
        Assert.That(await ErrorsOf("PUT", "/x", "[]"), Is.EqualTo(["id: 'id' must be of type Int32, and 'x' is not."]));
        Assert.That(await ErrorsOf("POST", "/lone", "0"), Is.EqualTo([": The field n must be between 1 and 9."]));
        Assert.That(await ErrorsOf("GET", "/own"), Is.EqualTo(["name: Taken."]));
        Assert.That(await ErrorsOf("PUT", "/1?unit=m", $"[{string.Join(',', Enumerable.Repeat("""{"cents":0}""", 5000))}]"),
            Has.Count.EqualTo(100));
    }

    [Test]
    public async Task A_handler_of_messages_is_guarded_by_message_over_HTTP_and_on_a_socket()
    {
        const string Bad = """{"Rename":["",[1,{"cents":0}]]}""";
        await Start(app =>
        {
            app.Handle((TripRequest _) => 1).AllowHttp();
            app.MapWebSocket().OnJson<Leg>((client, leg) => client.SendJson(leg.Cents));
            app.UseValidation();
        });

        Assert.That(
            RefusalOf(Bad),
            Does.Contain("The request is not valid. title: The title field is required. "
                + "first[1].cents: The field cents must be between 1 and 1000."));
        Assert.That(await ErrorsOf("POST", "/api", Bad), Has.Count.EqualTo(2));
        Assert.That(await Call("POST", "/api", "\"Clear\""), Is.EqualTo((200, "1")));

        using var socket = await User.ConnectAsync(Root);
        await socket.SendTextAsync("""{"cents":0}""");
        await socket.SendTextAsync("""{"cents":2}""");
        Assert.That(await socket.NextTextAsync(), Is.EqualTo("2"));
        await Test.WaitForPrintAsync("cents must be between 1 and 1000");
    }

    [Test]
    public async Task Without_the_opt_in_nothing_is_checked()
    {
        await Start(app =>
        {
            app.MapPost("/lone", (Leg leg) => leg.Cents);
            app.MapPost("/{id}", ([Range(1, 9)] int id, Leg leg) => id + leg.Cents);
            app.Handle((Leg leg) => leg.Cents).AllowHttp();
        });
        foreach (var path in new[] { "/lone", "/0", "/api" })
            Assert.That(await Call("POST", path, """{"cents":-1}"""), Is.EqualTo((200, "-1")));
    }

    private async Task<List<string>> ErrorsOf(string method, string path, string? body = null)
    {
        var (status, text) = await Call(method, path, body);
        Assert.That(status, Is.EqualTo(400), text);
        using var problem = JsonDocument.Parse(text);
        return [.. problem.RootElement.GetProperty("errors").EnumerateObject()
            .SelectMany(e => e.Value.EnumerateArray().Select(m => $"{e.Name}: {m}"))];
    }
}
