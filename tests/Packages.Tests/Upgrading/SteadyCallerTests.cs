using System.Net.WebSockets;

namespace ProcessLib.Tests;

/// <summary>Callers of every kind ask without a pause. Each gets the next number, which is kept in the package's state.</summary>
public class SteadyCallerTests : UpgradeFixture
{
    protected override NodeOptions Options => base.Options with { Http = new HttpOptions { Port = 0 } };

    [TestCase("plain")]
    [TestCase("trial")]
    [TestCase("every other one broken")]
    [TestCase("restart")]
    public async Task A_hundred_upgrades_fail_no_call_and_lose_no_answered_one(string kind)
    {
        Draft Private(Action<ProcessContext> main) => Draft().Process(
            "main", Code(main), requests: Services, grants: $"{Services},\"timer:distro:sys\"", isPublic: false);
        var (good, broken) = (Package.Load(Private(Counter).Folder), Package.Load(Private(MigrateAndThrow).Folder));
        await Node.InstallAsync(good, OnTrial);
        await Install(Draft("client").Process("main", Code(Relay), requests: $"\"{Main}\""));

        using var user = new WebUser(Node);
        var isOver = false;
        Task<List<int>>[] callers =
        [
            Repeat(() => Call(Main, "\"Next\"")),
            Repeat(() => Call("main:client:test.os", "\"Next\"")),
            Repeat(async () => await user.GetAsync($"/{Main}/next") is var reply && reply.Status == 200 ? reply.Text : $"{reply}"),
        ];
        for (var i = 0; i < 100 && !callers.Any(caller => caller.IsCompleted); i++)
        {
            await (kind switch
            {
                "plain" => Node.InstallAsync(good),
                "restart" => Node.RestartPackageAsync(App),
                "every other one broken" when i % 2 == 0 => ThrownBy<PackageException>(Node.InstallAsync(broken, OnTrial)),
                _ => Node.InstallAsync(good, OnTrial),
            });
        }

        Volatile.Write(ref isOver, true);
        var numbers = await Task.WhenAll(callers);
        Assert.That(numbers.Select(own => own.Count), Has.All.GreaterThan(10));
        Assert.That(numbers.SelectMany(own => own).Order(), Is.EqualTo(Enumerable.Range(1, numbers.Sum(own => own.Count))));

        Task<List<int>> Repeat(Func<Task<string>> call) => Task.Run(async () =>
        {
            List<int> own = [];
            while (!Volatile.Read(ref isOver))
                own.Add(int.Parse(await call()));
            return own;
        });
    }

    [Test]
    public async Task A_component_answers_every_call_through_its_upgrades()
    {
        var echo = Package.Load(Repository.PathOf("samples/Echo"));
        await Node.InstallAsync(echo, OnTrial);
        var upgrades = Task.Run(async () =>
        {
            for (var i = 0; i < 10; i++)
                await Node.InstallAsync(echo, OnTrial);
        });
        for (var i = 0; !upgrades.IsCompleted; i++)
            Assert.That(await Call("echo:echo:template.os", $"{i}"), Is.EqualTo($"{i}"));
        await upgrades;
    }

    [Test]
    public async Task What_a_WebSocket_sends_as_a_drain_begins_reaches_the_run_that_knows_it()
    {
        await Install(Version(process =>
        {
            var app = ProcessApp.Create();
            app.MapWebSocket("/ws").AllowAnonymous().OnMessage((_, message) => process.Print($"heard {message.Text}"));
            app.Run();
        }), OnTrial);
        using var socket = new ClientWebSocket();
        await socket.ConnectAsync(new Uri($"ws://{Node.HttpUrl!.Authority}/{Main}/ws"), default);
        await Test.WaitUntilIdleAsync();

        using var hold = new PackageHold(Node.Kernel, App);
        await socket.SendAsync("this"u8.ToArray(), WebSocketMessageType.Text, true, default);
        await Test.WaitForPrintAsync("heard this");
    }

    private static void Relay(ProcessContext process) =>
        Serve(process, request => process.Call(Ask(process.Local(ProcessId.Parse(Main)), request.Text)).Text);

    private static void Counter(ProcessContext process)
    {
        var app = ProcessApp.Create();
        var count = app.State<int>();
        app.MapGet("/next", () => ++count.Value).AllowAnonymous();
        app.Handle((Counting.Next _) => ++count.Value);
        app.Run();
    }
}

[Wire]
internal abstract record Counting
{
    public sealed record Next : Counting;
}
