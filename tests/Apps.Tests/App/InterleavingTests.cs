using System.Text;
using AppChecks;
using CsCheck;
using Check = AppChecks.Check;

namespace ProcessLib.Tests;

/// <summary>A response reaches the requester that it is for, with its own blob, however handlers interleave.</summary>
public sealed class InterleavingTests
{
    private const int Scenarios = 60;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    private static readonly Gen<Plan> Plans = Gen.Select(
        Gen.Enum<Step>().Array[0, 4],
        Gen.FrequencyConst((10, Ending.Answer), (1, Ending.Throw), (1, Ending.Forward)),
        Gen.FrequencyConst((5, Route.Direct), (4, Route.Forwarded), (1, Route.OneWay), (2, Route.InheritsNothing)),
        Gen.Bool,
        (steps, ending, route, hasBlob) => new Plan(steps, ending, route, hasBlob));

    private enum Route
    {
        Direct,
        Forwarded,
        OneWay,

        /// <summary>Looks forwarded, but nobody waits and the kernel's prompt stays on an older request.</summary>
        InheritsNothing,
    }

    [Test]
    public async Task Each_response_reaches_its_own_requester([Values] bool likeHyperdrive, [Values] bool inComponent)
    {
        await using var test = await TestNode.StartAsync(
            TimeProvider.System,
            likeHyperdrive ? new NodeOptions().LikeHyperdrive() : null);
        var program = inComponent
            ? test.Node.LoadComponent(Path.Combine(AppContext.BaseDirectory, "AppChecks.wasm"))
            : ProcessProgram.InProcess(RunInterleaver);
        test.AddProcess("echo", process => Serve(process, request => request.Respond(request.Body, request.Blob)));
        test.AddProcess("silent", process => Serve(process, _ => { }));

        var seeds = Enumerable.Range(1, inComponent ? Scenarios / 3 : Scenarios);
        await Parallel.ForEachAsync(seeds, new ParallelOptions { MaxDegreeOfParallelism = 6 }, async (seed, _) =>
        {
            var plans = Plans.Array[2, 14].Generate(new PCG(1, (ulong)seed * 0x9E3779B97F4A7C15), null, out var _);
            var app = test.AddProcess($"app-{seed}", program);
            if (await RunAsync(test, app, plans) is { } problem)
                throw new InvalidOperationException($"Seed {seed}: {problem}\n{string.Join("\n", plans.AsEnumerable())}");
            test.Node.Kill(app.Process);
        });

        var errors = test.Prints.Select(print => print.Text).Where(text => text.Contains("error: ") && !text.Contains("as planned"));
        Assert.That(errors, Is.Empty);
    }

    private static void RunInterleaver(ProcessContext process)
    {
        var app = ProcessApp.Create();
        Interleaver.AddTo(app);
        app.Run();
    }

    private static void Serve(ProcessContext process, Action<IncomingRequest> handle)
    {
        while (true)
            handle((IncomingRequest)process.Receive());
    }

    private static async Task<string?> RunAsync(TestNode test, Address app, Plan[] plans)
    {
        var relay = test.AddProcess(app.Process.Name + "-relay", process => Serve(process, request => request.Forward(app)));
        var idler = test.AddProcess(app.Process.Name + "-idler", process => Serve(process, request =>
            process.Send(new Request(app, request.Body) { Inherit = true, Blob = request.Blob })));
        using var done = new CancellationTokenSource();
        var calls = new List<(Plan Plan, Request Sent, int Id, Task<IncomingResponse> Answer)>();
        for (var id = 0; id < plans.Length; id++)
        {
            var plan = plans[id];
            var target = plan.Route switch { Route.Forwarded => relay, Route.InheritsNothing => idler, _ => app };
            var request = new Request(target, Json.Serialize(new Check.Job(id, plans.Length - 1, plan.Steps, plan.Ending)))
            {
                // Whoever passes a request on cannot leave its blob out, once they have had one.
                Blob = plan.HasBlob || target != app ? new Blob(Encoding.UTF8.GetBytes($"blob {id}")) : null,
            };
            if (plan.Route is Route.Direct or Route.Forwarded)
                calls.Add((plan, request, id, test.Node.CallAsync(request with { Timeout = 2 * Patience }, done.Token)));
            else
                await test.Node.SendAsync(request);
        }

        var counted = await test.CallAsync(new Request(app, Json.Serialize(new Check.Drain(plans.Length))) { Timeout = Patience });
        if (counted.ReadJson<int>() != plans.Count(plan => plan.Ending != Ending.Throw))
            return $"the state counts {counted.Text} jobs";

        // A forwarded request right behind one that the app leaves unanswered must wait for that one's timeout (see PossiblePrompts).
        var allAreAnswered = plans.All(plan => plan.Ending == Ending.Answer || plan.Route == Route.OneWay);
        var due = calls.Where(call => call.Plan.Ending != Ending.Throw && (call.Plan.Route == Route.Direct || allAreAnswered)).ToList();
        await Task.WhenAny(Task.WhenAll(due.Select(call => call.Answer)), Task.Delay(Patience, done.Token));
        await done.CancelAsync();
        foreach (var call in calls)
        {
            if (!call.Answer.IsCompletedSuccessfully)
            {
                if (due.Contains(call))
                    return $"job {call.Id} got no response";
                continue;
            }

            var response = await call.Answer;
            var expected = call.Plan.Ending switch { Ending.Answer => $"{call.Id}", Ending.Forward => Text(call.Sent.Body), _ => null };
            var (blob, expectedBlob) = (Text(response.Blob?.Bytes), Text(call.Sent.Blob?.Bytes));
            if (response.Text != expected || blob != expectedBlob)
                return $"job {call.Id} got '{response.Text}' with the blob '{blob}'";
        }

        test.Node.Kill(relay.Process);
        test.Node.Kill(idler.Process);
        return null;
    }

    private static string Text(ReadOnlyMemory<byte>? bytes) => Encoding.UTF8.GetString(bytes.GetValueOrDefault().Span);

    private sealed record Plan(Step[] Steps, Ending Ending, Route Route, bool HasBlob)
    {
        public override string ToString() => $"{Route}: {string.Join(", ", Steps)}; {Ending}";
    }
}
