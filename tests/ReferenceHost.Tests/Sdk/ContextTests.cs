namespace ProcessLib.Tests;

public sealed class ContextTests : NodeFixture
{
    [Test]
    public async Task Awaited_calls_overlap_and_continue_on_the_processs_thread()
    {
        var server = Test.AddProbe("server");
        var client = Test.AddProcess("client", async p =>
        {
            var thread = Environment.CurrentManagedThreadId;
            var replies = await Task.WhenAll(p.CallAsync(Ask(server.Address, "1")), p.CallAsync(Ask(server.Address, "2")));
            await Task.Run(() => { });
            p.Print($"{replies[0].Text} {replies[1].Text} {thread == Environment.CurrentManagedThreadId}");
        });
        for (var i = 0; i < 2; i++)
        {
            var request = await server.NextRequestAsync();
            await server.RespondAsync(request, new Response("r" + request.Text));
        }

        await Test.WaitForPrintAsync("r1 r2 True");
        Assert.That((await Test.WaitForExitAsync(client.Process)).Reason, Is.EqualTo(ProcessExitReason.Returned));
    }

    [Test]
    public async Task An_async_main_answers_requests_that_came_while_it_awaited()
    {
        var gate = Test.AddProbe("gate");
        var server = Test.AddProcess("server", async p =>
        {
            await p.CallAsync(Ask(gate.Address, "wait"));
            while (await p.ReceiveAsync() is IncomingRequest request)
                request.Respond(request.Body);
        });
        var opening = await gate.NextRequestAsync();
        var calls = Enumerable.Range(0, 5).Select(i => Test.CallAsync(server, $"{i}")).ToList();
        await gate.RespondAsync(opening, new Response(""));
        Assert.That((await Task.WhenAll(calls)).Select(reply => reply.Text), Is.EqualTo(new[] { "0", "1", "2", "3", "4" }));
    }

    [Test]
    public async Task A_cancelled_call_ends_its_wait_and_its_response_goes_nowhere()
    {
        var (client, server) = (Test.AddProbe("client"), Test.AddProbe("server"));
        using var cancel = new CancellationTokenSource();
        var call = client.RunAsync(p => p.CallAsync(Ask(server.Address, "q"), cancel.Token));
        var request = await server.NextRequestAsync();
        await cancel.CancelAsync();
        Assert.That(() => call, Throws.InstanceOf<OperationCanceledException>());

        await server.RespondAsync(request, new Response("late"));
        await server.SendAsync(new Request(client.Address, "next"));
        Assert.That((await client.NextRequestAsync()).Text, Is.EqualTo("next"));
    }

    [Test]
    public async Task A_call_from_another_thread_fails_plainly()
    {
        var probe = Test.AddProbe("a");
        var process = await probe.RunAsync(p => p);
        Assert.That(
            () => process.Send(new Request(probe.Address, "")),
            Throws.InvalidOperationException.With.Message.Contains("another thread"));
    }

    [Test]
    public async Task Typed_state_tells_none_from_unreadable()
    {
        var probe = Test.AddProbe("a");
        Task<Counter?> Load() => probe.RunAsync(p => p.TryGetState<Counter>(out var state) ? state : null);
        Assert.That(await Load(), Is.Null);
        await probe.RunAsync(p => p.SetState(new Counter(ulong.MaxValue)));
        Assert.That(await Load(), Is.EqualTo(new Counter(ulong.MaxValue)));

        await probe.RunAsync(p => p.SetStateBytes(ReadOnlyMemory<byte>.Empty));
        Assert.That(Load, Throws.TypeOf<StateException>().With.Message.Contains("clear-state a:probes:test.os"));
        Assert.That(await probe.RunAsync(p => p.GetStateBytes()), Is.Empty);
        await probe.RunAsync(p => p.ClearState());
        Assert.That(await Load(), Is.Null);
    }

    [Test]
    public async Task A_script_responds_if_asked_and_otherwise_prints()
    {
        var first = Test.AddProcess("first", _ => Script.Run(args => args.ToUpperInvariant()));
        Assert.That((await Test.CallAsync(first, "piped")).Text, Is.EqualTo("PIPED"));

        var second = Test.AddProcess("second", p => Script.Run(async args =>
        {
            await p.SleepAsync(TimeSpan.Zero);
            return args;
        }));
        await Node.SendAsync(new Request(second, "typed"));
        await Test.WaitForExitAsync(second.Process);
        Assert.That(Test.Prints.Select(print => print.Text), Is.EqualTo(new[] { "typed" }));
    }

    [Test]
    public async Task A_failing_script_prints_its_message_and_tells_a_terminal_that_asked()
    {
        var terminal = Test.AddProbe("terminal");
        var script = Test.AddProcess("script", _ => Script.Run(string (_) => throw new ArgumentException("usage: x")));
        await terminal.SendAsync(Ask(script, "") with { Metadata = Script.WatchMetadata });
        Assert.That((await terminal.NextRequestAsync()).Metadata, Is.EqualTo(Script.FailedMetadata));
        Assert.That(Test.Prints.Select(print => print.Text), Is.EqualTo(new[] { "usage: x" }));
    }

    [Wire]
    internal sealed record Counter(ulong Count);

    [Test]
    public async Task Holds_finds_a_capability_under_either_name_of_the_node()
    {
        var (issuer, holder) = (Test.AddProbe("issuer"), Test.AddProbe("holder", Bare));
        Capability[] spellings = [Capability.Messaging(issuer.Address), Capability.Messaging(issuer.Address.Process.At("our"))];
        Assert.That(await holder.RunAsync(process => spellings.Count(process.Holds)), Is.Zero);

        holder.Allow(issuer.Address);
        Assert.That(await holder.RunAsync(process => spellings.Count(process.Holds)), Is.EqualTo(2));
        Assert.That(await holder.RunAsync(process => process.Holds(Capability.Messaging(issuer.Address.Process.At("far.os")))), Is.False);
    }
}
