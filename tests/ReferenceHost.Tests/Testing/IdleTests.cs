using Microsoft.Extensions.Time.Testing;

namespace ProcessLib.Tests;

public sealed class IdleTests
{
    private static readonly TimeSpan Hour = TimeSpan.FromHours(1), Day = TimeSpan.FromDays(1);

    [Test]
    public async Task A_job_runs_when_the_clock_passes_it_right_after_the_start([Values] bool ownClock)
    {
        for (var i = 0; i < 8; i++)
        {
            await using var test = await (ownClock ? TestNode.StartAsync(new FakeTimeProvider()) : TestNode.StartAsync());
            var runs = AddDailyJob(test);

            await test.AdvanceAsync(Day + Hour);

            Assert.That(runs, Is.EqualTo([Day]));
        }
    }

    [TestCase(72, 1)]
    [TestCase(1, 72)]
    public async Task A_daily_job_runs_each_day_on_time_whatever_the_steps(int steps, int hours)
    {
        await using var test = await TestNode.StartAsync();
        var (start, runs) = (test.Clock.GetUtcNow(), AddDailyJob(test));

        for (var i = 0; i < steps; i++)
            await test.AdvanceAsync(hours * Hour);

        Assert.That(runs, Is.EqualTo([Day, 2 * Day, 3 * Day]));
        Assert.That(test.Clock.GetUtcNow() - start, Is.EqualTo(3 * Day));
    }

    [Test]
    public async Task Moving_a_shared_clock_lets_every_node_on_it_keep_up()
    {
        await using var first = await TestNode.StartAsync();
        await using var second = await TestNode.StartAsync(first.Clock);
        var runs = AddDailyJob(second);

        await first.AdvanceAsync(2 * Day);

        Assert.That(runs, Is.EqualTo([Day, 2 * Day]));
    }

    [Test]
    public async Task It_waits_for_a_long_exchange_through_processes_and_services()
    {
        await using var test = await TestNode.StartAsync();
        var (echo, done) = (test.AddProcess("echo", Programs.Echo), 0);
        test.AddProcess("worker", process =>
        {
            var database = process.Sqlite.Open("work");
            for (; done < 200; done++)
            {
                process.Call(new Request(echo, "hi"));
                database.Execute($"CREATE TABLE IF NOT EXISTS t (a)");
            }
        });

        await test.WaitUntilIdleAsync();

        Assert.That(done, Is.EqualTo(200), string.Join('\n', test.Prints));
    }

    [Test]
    public async Task It_waits_for_messages_between_nodes()
    {
        await using var network = new TestNetwork();
        TestNode[] nodes = [await network.StartNodeAsync("a.os"), await network.StartNodeAsync("b.os"), await network.StartNodeAsync("c.os")];
        var hops = 0;
        foreach (var (index, node) in nodes.Index())
        {
            node.AddProcess("ring", void (process) =>
            {
                while (process.Receive() is IncomingRequest request)
                {
                    if (Interlocked.Increment(ref hops) % 100 != 0)
                        process.Send(new Request(process.Address.Process.At(nodes[(index + 1) % 3].Node.Name), request.Body));
                }
            });
        }

        for (var round = 1; round <= 10; round++)
        {
            await nodes[0].Node.SendAsync(new Request(Address.Parse("a.os@ring:probes:test.os"), new byte[round * round * 1000]));
            await network.WaitUntilIdleAsync();
            Assert.That(hops, Is.EqualTo(100 * round));
        }
    }

    [Test]
    public async Task A_crashing_process_restarts_at_each_step_of_its_back_off()
    {
        await using var test = await TestNode.StartAsync();
        var (start, starts) = (test.Clock.GetUtcNow(), new List<double>());
        test.AddProcess("crasher", process => starts.Add((process.Time.GetUtcNow() - start).TotalSeconds), p => p with { OnExit = OnExit.Restart });

        await test.AdvanceAsync(TimeSpan.FromSeconds(20));

        Assert.That(starts, Has.Count.GreaterThan(3).And.Ordered);
        Assert.That(starts[^1] - starts[^2], Is.EqualTo(2 * (starts[^2] - starts[^3])));
    }

    [Test]
    public async Task A_sender_that_waits_for_room_is_idle_until_its_limit()
    {
        await using var test = await TestNode.StartAsync(new NodeOptions { Limits = new() { MaxMailboxBytes = 1 } });
        var (full, sent) = (test.AddProbe("full"), 0);
        test.AddProcess("sender", process =>
        {
            for (; sent < 3; sent++)
                process.Send(new Request(full.Address, ""));
        });

        await test.WaitUntilIdleAsync();
        Assert.That(sent, Is.EqualTo(1));
        await test.AdvanceAsync(new NodeLimits().MaxSendWait);
        Assert.That(sent, Is.EqualTo(2));
    }

    [Test]
    public async Task A_service_that_sleeps_or_calls_a_process_is_idle_meanwhile([Values] bool inBackground)
    {
        await using var test = await TestNode.StartAsync(new NodeOptions { Services = [new Slow(inBackground)] });
        var (asker, helper) = (test.AddProbe("asker"), test.AddProbe("helper"));
        await asker.SendAsync(new Request(Address.Parse("our@slow:a:b.os"), helper.Address.ToString()) { Timeout = Day });

        await test.AdvanceAsync(Hour);
        Assert.That((helper.QueuedMessages, asker.QueuedMessages), Is.EqualTo((1, 0)));

        await helper.RespondAsync(await helper.NextRequestAsync(), new Response("done"));
        await test.WaitUntilIdleAsync();
        Assert.That(asker.QueuedMessages, Is.EqualTo(1));
    }

    [Test]
    public async Task What_stays_busy_is_named()
    {
        await using var test = await TestNode.StartAsync();
        using var release = new ManualResetEventSlim();
        test.AddProcess("stuck", process =>
        {
            process.Print("blocking");
            release.Wait();
        });
        await test.WaitForPrintAsync("blocking");
        test.Patience = TimeSpan.FromMilliseconds(50);

        var error = Assert.ThrowsAsync<TimeoutException>(test.WaitUntilIdleAsync);

        release.Set();
        Assert.That(error!.Message, Does.Contain("'stuck' is running on fake.dev"));
    }

    [Test]
    public async Task A_real_clock_can_be_waited_on_and_not_moved()
    {
        await using var test = await TestNode.StartAsync(TimeProvider.System);
        test.AddProcess("brief", process => process.Print("done"));

        await test.WaitUntilIdleAsync();

        Assert.That(test.Prints.Select(print => print.Text), Is.EqualTo(["done"]));
        Assert.ThrowsAsync<InvalidOperationException>(() => test.AdvanceAsync(Hour));
    }

    private static List<TimeSpan> AddDailyJob(TestNode test)
    {
        var (start, runs) = (test.Clock.GetUtcNow(), new List<TimeSpan>());
        test.AddProcess("daily", process =>
        {
            var app = ProcessApp.Create();
            app.Every(Day, () => runs.Add(process.Time.GetUtcNow() - start));
            app.Run();
        });
        return runs;
    }

    private sealed class Slow(bool inBackground) : NodeService(ProcessId.Parse("slow:a:b.os"))
    {
        protected internal override async ValueTask HandleAsync(ServiceRequest request, CancellationToken cancellationToken)
        {
            if (inBackground)
                Context.Run(stopping => WorkAsync(request, stopping));
            else
                await WorkAsync(request, cancellationToken);
        }

        private async Task WorkAsync(ServiceRequest request, CancellationToken cancellationToken)
        {
            await Task.Delay(Hour, Context.Time, cancellationToken);
            var helper = Address.Parse(System.Text.Encoding.UTF8.GetString(request.Body.Span));
            var answer = await Context.CallAsync(new Request(helper, "") { Timeout = Day }, cancellationToken);

            // Real work, outside the node, that the wait must cover.
            await Task.Delay(20, cancellationToken);
            request.Respond(new Response(answer.Body));
        }
    }
}
