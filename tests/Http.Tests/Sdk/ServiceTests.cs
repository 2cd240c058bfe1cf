using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using ProcessLib.Http.Binding;

namespace ProcessLib.Tests;

public sealed class Journal : IDisposable
{
    public List<string> Lines { get; } = [];

    public int Visits { get; set; }

    public void Dispose() => Lines.Add("closed");
}

public sealed class Visit(Journal journal, HandlerContext context) : IAsyncDisposable
{
    public int Number { get; } = ++journal.Visits;

    public string Caller => context.Source.Process.ToString();

    public async ValueTask DisposeAsync()
    {
        await Task.Yield();
        journal.Lines.Add($"left {Number}");
    }
}

[Contract]
public interface IDesk
{
    int Ticket();

    [Http("PUT", "/desk")]
    Note? Sign([System.ComponentModel.DataAnnotations.MinLength(2)] string name, Leg leg);
}

public sealed class Desk(Visit visit) : IDesk
{
    public int Ticket() => visit.Number;

    public Note? Sign(string name, Leg leg) => null;
}

public sealed class ServiceTests : AppFixture
{
    private Journal _journal = null!;

    [SetUp]
    public void Open() => _journal = new();

    [TearDown]
    public void Close() => _journal.Dispose();

    [Test]
    public async Task Each_message_has_a_scope_that_ends_with_its_handler()
    {
        await Start(app =>
        {
            app.MapPost("/lone", (Visit visit) => visit.Number);
            app.MapPost("/n/{id}", async (int id, Note note, Visit visit, HandlerContext context) =>
            {
                await Task.Yield();
                return $"{id} {note.Title} {visit.Number} {visit == context.Services.GetService<Visit>()} {visit.Caller}";
            });
            app.MapGet("/fail", int (Visit _) => throw new HttpStatusException(409, "no"));
            app.Handle((Note note, Visit visit) => note.Title + visit.Number);
            app.Handle(async (int n, Visit visit) => await Task.Yield());
            app.UseServices(Add);
        });

        Assert.That(await Call("POST", "/lone"), Is.EqualTo((200, "1")));
        Assert.That(await Call("POST", "/n/7", """{"title":"a"}"""), Is.EqualTo((200, "7 a 2 True http-server:distro:sys")));
        Assert.That((await Call("POST", "/n/x", "{}")).Status, Is.EqualTo(400));
        Assert.That(await Call("GET", "/fail"), Is.EqualTo((409, "no")));
        Assert.That((await Test.CallAsync(Local(Root[1..]), """{"title":"b"}""")).Text, Is.EqualTo("\"b4\""));
        Assert.That((await Test.CallAsync(Local(Root[1..]), "1")).Text, Is.EqualTo("null"));
        Assert.That(_journal.Lines, Is.EqualTo(["left 1", "left 2", "left 3", "left 4", "left 5"]));
    }

    [Test]
    public async Task A_contract_is_implemented_anew_for_each_call()
    {
        await Start(app =>
        {
            app.UseServices(services => Add(services.AddScoped<IDesk, Desk>()));
            app.Serve<IDesk>().AllowHttp();
        });
        Assert.That((Node.Client<IDesk>(Root[1..]).Ticket(), await Call("POST", "/api")), Is.EqualTo((1, (200, "2"))));
        Assert.That(_journal.Lines, Is.EqualTo(["left 1", "left 2"]));
    }

    [Test]
    public async Task Requests_that_await_together_keep_their_own_services()
    {
        await Start(app =>
        {
            app.UseServices(Add);
            var gate = new TaskCompletionSource();
            app.MapGet("/", async (Visit visit, RouteRequest request) =>
            {
                if (visit.Number == 10)
                    gate.SetResult();
                await gate.Task;
                return request.Context.Services.GetRequiredService<Visit>() == visit ? visit.Number : 0;
            });
        });
        var answers = await Task.WhenAll(Enumerable.Range(0, 10).Select(_ => Call("GET", "")));
        Assert.That(answers, Is.EquivalentTo(Enumerable.Range(1, 10).Select(n => (200, $"{n}"))));
    }

    [Test]
    public async Task Keyed_optional_marked_and_built_in_services_are_bound()
    {
        await Start(app =>
        {
            app.UseServices(services => services.AddKeyedSingleton("k", new Note("keyed")).AddSingleton(new Note("plain")));
            app.MapPost(
                "/", ([FromKeyedServices("k")] Note keyed, [FromServices] Note plain, Visit? none, TimeProvider time, ILogger<Note> log) =>
                $"{keyed.Title} {plain.Title} {none is null} {time == app.Process.Time} {log.IsEnabled(LogLevel.Error)}");
        });
        Assert.That(await Call("POST", ""), Is.EqualTo((200, "keyed plain True True True")));
    }

    [Test]
    public async Task The_container_outlasts_the_apps_own_last_work()
    {
        await Start(app =>
        {
            app.UseServices(Add);
            app.OnStop(() => app.Services.GetRequiredService<Journal>().Lines.Add("stopping"));
            app.MapPost("/", () => app.Stop());
        });
        await Call("POST", "");
        await Test.WaitForExitAsync(Local(Root[1..]).Process);
        Assert.That(_journal.Lines, Is.EqualTo(["stopping", "closed"]));
    }

    [TestCase("none", "Call app.UseServices")]
    [TestCase("missing", "The handler of GET / takes the service Visit, which the app lacks.")]
    [TestCase("captive", "Cannot consume scoped service")]
    public async Task A_service_that_cannot_be_had_stops_the_app(string fault, string expected)
    {
        var failure = await FailureOf(app =>
        {
            app.MapGet("/", (Visit visit) => visit.Number);
            if (fault != "none")
                app.UseServices(services => _ = fault == "captive" ? services.AddSingleton<Journal>().AddSingleton<Visit>() : services);
        });
        Assert.That(failure, Does.Contain(expected));
    }

    private void Add(IServiceCollection services) => services.AddSingleton(_ => _journal).AddScoped<Visit>();
}
