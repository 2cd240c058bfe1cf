using ProcessLib.Http.Binding;

namespace ProcessLib.Tests;

[Wire(Naming = WireNaming.SnakeCase)]
public enum Pace
{
    Walk,
    FastRun,
}

/// <summary>Read from text by the older pattern, without <see cref="IParsable{TSelf}"/>.</summary>
public sealed record Cell(char Column, int Row)
{
    public static bool TryParse(string text, out Cell? cell) =>
        (cell = text is [var c, >= '1' and <= '8'] ? new(c, text[1] - '0') : null) != null;
}

public sealed class BindingTests : AppFixture
{
    [Test]
    public async Task Parameters_come_from_the_path_and_then_the_query()
    {
        await Start(app =>
        {
            app.MapGet("/legs/{id}", (int id, string? unit) => $"{id} {unit ?? "none"}");
            app.MapGet("/files/:Name.json", (string name, int page = 3, int? size = 20, Pace pace = Pace.FastRun) =>
                $"{name} {page} {size} {pace}");
            app.MapGet("/tree/{*rest}", (string rest, int[] n, IReadOnlyList<string> t) => $"{rest} {n.Sum()} {string.Join('+', t)}");
            app.MapGet("/board/{cell}", (Cell cell, RouteRequest request, CancellationToken token) =>
                $"{cell.Row} {request.Method} {token.CanBeCanceled}");
        });

        Assert.That(await Call("GET", "/legs/4?unit=k%20m&id=9"), Is.EqualTo((200, "4 k m")));
        Assert.That(await Call("GET", "/legs/-4"), Is.EqualTo((200, "-4 none")));
        Assert.That(await Call("GET", "/legs/4?UNIT="), Is.EqualTo((200, "4 ")));
        Assert.That(await Call("GET", "/files/%C3%A9.json"), Is.EqualTo((200, "é 3 20 FastRun")));
        Assert.That(await Call("GET", "/files/a.json?page=&size=5&pace=WALK"), Is.EqualTo((200, "a 3 5 Walk")));
        Assert.That(await Call("GET", "/tree/a/b?n=1&n=2&t=x&t=y"), Is.EqualTo((200, "a/b 3 x+y")));
        Assert.That(await Call("GET", "/tree/a"), Is.EqualTo((200, "a 0 ")));
        Assert.That(await Call("GET", "/board/e4"), Is.EqualTo((200, "4 GET True")));
        Assert.That(await Call("GET", "/board/e9"), Is.EqualTo((400, "'cell' must be of type Cell, and 'e9' is not.")));
    }

    [TestCase("n=1&x=1.5&day=2024-05-06&at=2024-05-06T07:08:09%2B02:00&pace=fast_run", 200, "1 1.5 05/06/2024 5 FastRun")]
    [TestCase("n=1&at=2024-05-06T07:08:09", 200, "1   7 ")]
    [TestCase("x=1", 400, "The query needs 'n'.")]
    [TestCase("n=", 400, "The query needs 'n'.")]
    [TestCase("n=2147483648", 400, "'n' must be of type Int32, and '2147483648' is not.")]
    [TestCase("n=a%0Ab", 400, "'n' must be of type Int32, and 'a?b' is not.")]
    [TestCase("n=1&x=1,5", 400, "'x' must be of type Double, and '1,5' is not.")]
    [TestCase("n=1&x=NaN", 400, "'x' must be of type Double, and 'NaN' is not.")]
    [TestCase("n=1&day=01/02/2024", 400, "'day' must be a date such as 2024-05-06, and '01/02/2024' is not.")]
    [TestCase("n=1&at=01/02/2024", 400, "'at' must be a time such as 2024-05-06T07:08:09Z, and '01/02/2024' is not.")]
    [TestCase("n=1&pace=7", 400, "'pace' must be one of walk, fast_run, and '7' is not.")]
    public async Task A_value_is_read_one_way_or_refused_by_name(string query, int status, string text)
    {
        await Start(app => app.MapGet("/", (int n, double? x, DateOnly? day, DateTimeOffset? at, Pace? pace) =>
            FormattableString.Invariant($"{n} {x} {day} {at?.UtcDateTime.Hour} {pace}")));
        Assert.That(await Call("GET", "?" + query), Is.EqualTo((status, text)));
    }

    [Test]
    public async Task Every_verb_takes_names_and_a_body_and_may_await_or_return_nothing()
    {
        var seen = new List<string>();
        await Start(app =>
        {
            app.MapPost("/n/{id}", (int id, Note note, bool? draft) => new Note($"{id} {note.Title} {draft}"));
            app.MapPut("/n/{id}", (int id, List<int> marks) => seen.Add($"put {id} {marks.Sum()}"));
            app.MapPatch("/n/{id}", async (Note? note, int id) =>
            {
                await Task.Yield();
                seen.Add($"patch {id} {note?.Title}");
            });
            app.MapDelete("/n/{id}", (int id, [FromBody] Note why) => ValueTask.FromResult(id + why.Title.Length));
            app.Map("report", "/n/{id}", Twice);
            app.MapGet("/quiet", () => { });
            app.MapGet("/later", async () => await Task.Yield());
            app.MapPost("/later", async request =>
            {
                await Task.Yield();
                seen.Add(request.ReadText());
            });
        });

        Assert.That(await Call("POST", "/n/1?draft=true", """{"title":"a"}"""), Is.EqualTo((200, """{"title":"1 a True"}""")));
        Assert.That(await Call("PUT", "/n/2", "[1,2]"), Is.EqualTo((204, "")));
        Assert.That(await Call("PATCH", "/n/3", """{"title":"b"}"""), Is.EqualTo((204, "")));
        Assert.That(await Call("PATCH", "/n/4"), Is.EqualTo((204, "")));
        Assert.That(await Call("DELETE", "/n/5", """{"title":"cc"}"""), Is.EqualTo((200, "7")));
        Assert.That(await Call("REPORT", "/n/6"), Is.EqualTo((200, "12")));
        Assert.That((await Call("GET", "/quiet"), await Call("GET", "/later")), Is.EqualTo(((204, ""), (204, ""))));
        Assert.That(await Call("POST", "/later", "7"), Is.EqualTo((204, "")));
        Assert.That(seen, Is.EqualTo(["put 2 3", "patch 3 b", "patch 4 ", "7"]));
        Assert.That((await Call("POST", "/n/1")).Status, Is.EqualTo(400));
        Assert.That((await Call("POST", "/n/1", """{"title":1}""")).Text, Does.Contain("$.title"));

        static async Task<int> Twice(int id)
        {
            await Task.Yield();
            return 2 * id;
        }
    }

    [Test]
    public async Task A_lone_parameter_is_the_body_unless_an_attribute_says_otherwise()
    {
        await Start(app =>
        {
#pragma warning disable PLR002
            app.MapPost("/old/{id}", (int id) => id);
            app.MapPut("/old/{id}", (int id, RouteRequest request) => id + request.Route("id"));
#pragma warning restore PLR002
            app.MapPost("/body/{id}", ([FromBody] int id) => id);
            app.MapPost("/route/{id}", ([FromRoute] int id) => id);
            app.MapPost("/query", ([FromQuery(Name = "page-size")] int size) => size);
            app.MapPost("/form", (HttpForm form) => form.Fields["a"]);
            app.MapGroup("/group/{id}").MapPost("/", (int id) => id);
        });

        Assert.That(await Call("POST", "/old/1", "2"), Is.EqualTo((200, "2")));
        Assert.That(await Call("PUT", "/old/1", "2"), Is.EqualTo((200, "21")));
        Assert.That(await Call("POST", "/body/1", "2"), Is.EqualTo((200, "2")));
        Assert.That(await Call("POST", "/route/1", "2"), Is.EqualTo((200, "1")));
        Assert.That(await Call("POST", "/query?page-size=3", "2"), Is.EqualTo((200, "3")));
        using var form = await User.Http.PostAsync(Root + "/form", new FormUrlEncodedContent([new("a", "b c")]));
        Assert.That(await form.Content.ReadAsStringAsync(), Is.EqualTo("b c"));

        // The build cannot see a group's prefix.
        Assert.That(await Call("POST", "/group/1", "2"), Is.EqualTo((200, "2")));
        await Test.WaitForPrintAsync("The handler of POST /group/:id reads 'id' from the body");
    }

    [Test]
    public async Task Headers_and_cookies_are_bound_when_asked_for()
    {
        await Start(app =>
            app.MapGet("/", ([FromHeader(Name = "X-Count")] int count, [FromCookie] string theme) => $"{count} {theme}").AllowAnonymous());
        Assert.That(await Text(Root, ("x-count", "2"), ("Cookie", "a=b; theme=dark%20red")), Is.EqualTo("2 dark red"));
        Assert.That(await Text(Root, ("Cookie", "theme=a")), Is.EqualTo("The request needs the header 'X-Count'."));
        Assert.That(await Text(Root, ("X-Count", "2")), Is.EqualTo("The request needs the cookie 'theme'."));
    }

    [Test]
    public async Task A_result_keeps_the_nulls_that_its_type_allows()
    {
        await Start(app =>
        {
            app.MapGet("/one/{id}", (int id) => id == 0 ? null : new Note("a"));
            app.MapGet("/many/{id}", (int id) => Enumerable.Range(0, id).Select(i => i == 0 ? null : new Note("a")).ToList());
            app.MapPost("/typed", ([FromQuery] int id) => Enumerable.Range(0, id).Select(i => i == 0 ? null : "a").ToList());
            app.MapPost("/both", ([FromBody] List<string?> names) => names);
            app.MapPost("/strict", (int id, List<string> names) => names);
            app.MapGet("/later/{id}", async (int id) =>
            {
                await Task.Yield();
                return Enumerable.Range(0, id).Select(i => i == 0 ? null : "a").ToArray();
            });
        });
        Assert.That(await Call("GET", "/one/0"), Is.EqualTo((200, "null")));
        Assert.That(await Call("GET", "/many/2"), Is.EqualTo((200, """[null,{"title":"a"}]""")));
        Assert.That(await Call("POST", "/typed?id=2"), Is.EqualTo((200, """[null,"a"]""")));
        Assert.That(await Call("POST", "/both", "[null]"), Is.EqualTo((200, "[null]")));
        Assert.That((await Call("POST", "/strict?id=1", "[null]")).Status, Is.EqualTo(400));
        Assert.That(await Call("GET", "/later/2"), Is.EqualTo((200, """[null,"a"]""")));
    }

    [Test]
    public async Task A_part_that_only_the_run_can_miss_stops_the_app() => Assert.That(
        await FailureOf(app => app.MapGroup("/a/{x}").MapGet("/", ([FromRoute] int id) => id)),
        Does.Contain("The handler of GET /a/:x takes 'id' from the path, which has no part of that name."));
}
