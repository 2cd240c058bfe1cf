using ProcessLib.Http;

namespace Generators.Tests;

public sealed class RouteBuildTests
{
    private const string Types = """
        [Wire] record Note(string Title);
        [Wire] record Leg([Range(1, 9)] int Cents);
        class Store;
        """;

    [TestCase("""app.MapGet("/", (Note note) => 1);""", "Only POST, PUT and PATCH have a body unless asked. Mark it [FromBody]")]
    [TestCase("""app.MapGet("/", (Store store) => 1);""", "If it is a service, reference ProcessLib.DependencyInjection.")]
    [TestCase("""app.MapGet("/", ([FromServices] Store store) => 1);""", "Reference the package ProcessLib.DependencyInjection.")]
    [TestCase(
        """app.MapPost("/{id}", (int id, Store store) => 1);""", "It is the body, and 'Store' has no JSON converter. Mark it [Wire].")]
    [TestCase("""app.MapPost("/", (Note a, Note b) => 1);""", "'a' and 'b' would both be the body.")]
    [TestCase("""app.MapPost("/", (Note a, HttpForm b) => 1);""", "'a' and 'b' would both be the body.")]
    [TestCase("""app.MapPost("/", ([FromQuery] Note note) => 1);""", "'Note' is not read from one text.")]
    [TestCase("""app.MapPost("/{a}", ([FromRoute] int id) => 1);""", "The path has no part named 'id'.")]
    [TestCase("""app.MapGet("/", ([FromRoute, FromQuery] int id) => 1);""", "Its attributes name two sources.")]
    [TestCase("""app.MapGet("/", (ref int id) => 1);""", "no ref, in, out")]
    [TestCase("""app.MapGet("/", (int id) => new { id });""", "An anonymous type has no JSON converter.")]
    [TestCase("""app.MapGet("/", (int id) => new Store());""", "The handler's result cannot be sent")]
    [TestCase("""app.MapGet("/", async void (int id) => await System.Threading.Tasks.Task.Yield());""", "async void")]
    [TestCase("""Func<int, int> handler = id => id; app.MapGet("/{id}", handler);""", "lost the names of its parameters")]
    [TestCase("""Delegate handler = (int id) => id; app.MapGet("/{id}", handler);""", "parameters are unknown here")]
    [TestCase("""Add<int>(); void Add<T>() => app.MapGet("/", (int id) => default(T));""", "The handler depends on 'T'")]
    public void What_cannot_be_bound_is_one_error_with_the_fix(string code, string expected) =>
        Assert.That(App(code).Problems(), Has.Count.EqualTo(1).And.All.StartWith("PLR001 2: ").And.All.Contain(expected));

    [TestCase("""app.MapPost("/a/{id}", (int id) => id);""", "PLR002 2: 'id' is read from the body")]
    [TestCase("""app.MapPut("/a/:ID.json", (int id, RouteRequest request) => id);""", "PLR002 2: 'id' is read from the body")]
    [TestCase("""app.MapPatch("/a/{*id}", (string id) => { });""", "PLR002 2: 'id' is read from the body")]
    [TestCase("""app.MapPost("/a/{id}", Same); static int Same(int id) => id;""", "PLR002 2: 'id' is read from the body")]
    [TestCase(
        """app.MapGet("/a/{id}", (int? legId) => legId);""", "PLR003 2: 'legId' is read from the query, and no parameter takes {id}.")]
    [TestCase("""app.MapPost("/", (Leg leg) => 1);""", "PLV001 2: The DataAnnotations of 'Leg' are ignored. Call app.UseValidation()")]
    [TestCase("""app.MapPost("/{id}", (int id, List<Leg> legs) => 1);""", "PLV001 2: The DataAnnotations of 'legs' are ignored.")]
    [TestCase("""app.MapGet("/", ([Required] string? name) => 1);""", "PLV001 2: The DataAnnotations of 'name' are ignored.")]
    [TestCase("""app.MapPost("/", request => request.ReadJson<Leg>().Cents);""", "PLV001 2: The DataAnnotations of 'Leg' are ignored.")]
    [TestCase("""app.Handle((Leg leg) => 1);""", "PLV001 2: The DataAnnotations of 'Leg' are ignored.")]
    [TestCase("""app.UseValidation(); app.Handle(([Range(1, 2)] int n) => 1);""", "PLV002 2: The rules on the parameter 'n' are ignored.")]
    [TestCase(
        """app.UseValidation(); app.Handle((Odd odd) => 1); [Wire] record Odd([Own] int N); file class Own : ValidationAttribute;""",
        "PLV002 2: [Own] on 'Odd.N' is ignored")]
    public void What_would_mislead_is_one_warning(string code, string expected) =>
        Assert.That(App(code).Problems(), Has.One.Items.And.All.StartWith(expected));

    [TestCase("""app.MapPost("/a/{id}", ([FromBody] int id) => id); app.MapPut("/a/{id}", (Note note) => 1);""")]
    [TestCase("""app.MapGet("/a/{id}", ([FromQuery] int? n) => n); app.MapGet("/b/{id}", (int n, RouteRequest request) => n);""")]
    [TestCase("""app.State<List<Leg>>(); app.MapGet("/", () => new Leg(1));""")]
    [TestCase("""app.MapPost("/", (Leg leg) => 1); app.UseValidation();""")]
    [TestCase("""app?.MapGet(handler: (int @class, decimal n = 1.5m, string s = "\"", Guid g = default) => n, path: "/");""")]
    [TestCase("""RouteExtensions.MapGet(app, "/", (int run, int request, int handler) => (run, request));""")]
    [TestCase("""Action<Note> save = _ => { }; app.MapPost("/", save);""")]
    public void These_build_without_a_word(string code) => Assert.That(App(code).Problems(), Is.Empty);

    [Test]
    public void A_library_leaves_the_warning_to_the_app()
    {
        Build Library(string code) => App("") with
        {
            Name = "Shop",
            IsProgram = false,
            Source = $$"""
                [Wire] public record Order([System.ComponentModel.DataAnnotations.Required] string Name);
                public static class Shop { public static void Add(ProcessApp app) { app.Handle((Order order) => 1); {{code}} } }
                """,
        };
        byte[][] plain = [Library("").Image()];

        Assert.That(
            (App("Shop.Add(app);") with { References = plain }).Problems(),
            Is.EqualTo(["PLV001 1: The DataAnnotations of the handlers in Shop are ignored. Call app.UseValidation() to enforce them."]));
        Assert.That((App("Shop.Add(app); app.UseValidation();") with { References = plain }).Problems(), Is.Empty);
        Assert.That(
            (App("app.Handle((Leg leg) => 1);") with { References = [Library("app.UseValidation();").Image()] }).Problems(), Is.Empty);
    }

    [Test]
    public void Typed_routes_without_rules_get_no_code_beyond_their_converters()
    {
        var image = App("""app.MapGet("/", () => 1); app.MapPost("/", (Note note) => note); app.MapPut("/{id}", request => 1);""").Image();
        Assert.That(System.Text.Encoding.Latin1.GetString(image), Does.Contain("MapPost").And.Not.Contain("RouteBinder")
            .And.Not.Contain("ValidationScope"));
    }

    private static Build App(string code) => new(
        "using System.ComponentModel.DataAnnotations; using ProcessLib.Http; using ProcessLib.Http.Binding; "
        + "var app = ProcessApp.Create();\n" + code + "\n" + Types)
    {
        IsProgram = true,
        Packages = [typeof(HttpReply).Assembly],
    };
}
