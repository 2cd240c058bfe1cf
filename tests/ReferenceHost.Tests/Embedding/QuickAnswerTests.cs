namespace ProcessLib.Tests;

/// <summary>A response that comes while its caller still spins takes a short cut, which must change nothing that the caller sees.</summary>
public sealed class QuickAnswerTests
{
    private const int Calls = 20_000;

    [TestCase(1)]
    [TestCase(4)]
    public async Task Each_caller_gets_the_first_response_to_its_own_request(int callers)
    {
        await using var node = await CoreNode.StartAsync();
        var twice = node.StartProcess(new("twice:a:b.os", ProcessProgram.InProcess(void (process) =>
        {
            while (true)
            {
                process.Standard.SendResponse(new Response(((IncomingRequest)process.Standard.Receive()).Body));
                process.Standard.SendResponse(new Response("again"));
            }
        })));

        await Task.WhenAll(Enumerable.Range(0, callers).Select(caller => Task.Run(async () =>
        {
            for (var call = 0; call < Calls / callers; call++)
                Assert.That((await node.CallAsync(Asking(twice, $"{caller}.{call}"))).Text, Is.EqualTo($"{caller}.{call}"));
        })));

        Assert.That(node.Kernel.Table.Find(node.HostAddress)!.Endpoint!.Pending.Count, Is.Zero);
    }

    [Test]
    public async Task A_call_that_is_not_answered_still_returns_its_task()
    {
        await using var node = await CoreNode.StartAsync();
        using var allowed = new SemaphoreSlim(0);
        var slow = node.StartProcess(new("slow:a:b.os", ProcessProgram.InProcess(process =>
        {
            var request = (IncomingRequest)process.Receive();
            allowed.Wait();
            request.Respond("late");
        })));

        var call = await Task.Factory.StartNew(() => node.CallAsync(Asking(slow, "")));
        Assert.That(call.IsCompleted, Is.False);
        allowed.Release();

        Assert.That((await call).Text, Is.EqualTo("late"));
    }

    private static Request Asking(Address target, string text) => new(target, text) { Timeout = TimeSpan.FromMinutes(1) };
}
