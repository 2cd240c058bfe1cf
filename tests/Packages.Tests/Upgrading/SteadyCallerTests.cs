using ProcessLib.Http;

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
