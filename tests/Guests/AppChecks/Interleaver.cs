using ProcessLib;

namespace AppChecks;

[Wire]
public enum Step
{
    Call,
    BlockingCall,
    CallSelf,
    WhenAll,
    WhenAny,
    Sleep,
    Delay,
    Yield,
    CancelledCall,
    RefusedCall,
    WaitForNext,
}

[Wire]
public enum Ending
{
    Answer,
    Throw,
    Forward,
}

[Wire]
public abstract record Check
{
    /// <summary>Takes the steps, then answers with its id and its blob. Jobs are numbered up to <paramref name="Last"/>.</summary>
    public sealed record Job(int Id, int Last, Step[] Steps, Ending Ending) : Check;

    [WireTuple]
    public sealed record Ping(int Id) : Check;

    /// <summary>Answers, once that many jobs have ended, with how many the state has counted.</summary>
    [WireTuple]
    public sealed record Drain(int Jobs) : Check;
}

[Wire]
public sealed class Tally
{
    public int Jobs { get; set; }
}

/// <summary>
/// An app whose handlers wait in every way that there is. It needs the processes <c>echo</c> and <c>silent</c> in its package.
/// </summary>
public sealed class Interleaver(ProcessApp app)
{
    private readonly ProcessContext _process = app.Process;
    private readonly AppState<Tally> _tally = app.State<Tally>();
    private readonly Dictionary<int, TaskCompletionSource> _ends = [];

    public static void AddTo(ProcessApp app)
    {
        var interleaver = new Interleaver(app);
        app.Handle<Check.Job, int>(interleaver.RunAsync);
        app.Handle((Check.Ping ping) => ping.Id);
        app.Handle<Check.Drain, int>(interleaver.DrainAsync);
    }

    private async Task<int> RunAsync(Check.Job job, HandlerContext context)
    {
        try
        {
            foreach (var step in job.Steps)
                await TakeAsync(step, job);
        }
        finally
        {
            End(job.Id).SetResult();
        }

        _tally.Value.Jobs++;
        if (job.Ending == Ending.Throw)
            throw new InvalidOperationException("as planned");
        if (job.Ending == Ending.Forward)
            context.Request.Forward(Peer("echo"));
        context.ResponseBlob = context.Blob;
        return job.Id;
    }

    private async Task<int> DrainAsync(Check.Drain drain)
    {
        await Task.WhenAll(Enumerable.Range(0, drain.Jobs).Select(id => End(id).Task));
        return _tally.Value.Jobs;
    }

    private async Task TakeAsync(Step step, Check.Job job)
    {
        var milliseconds = job.Id % 4;
        switch (step)
        {
            case Step.Call:
                await EchoAsync(job.Id);
                break;
            case Step.BlockingCall:
                Expect(job.Id, _process.Call<int, int>(Peer("echo"), job.Id, TimeSpan.FromMinutes(1)));
                break;
            case Step.CallSelf:
                Expect(job.Id, await _process.CallAsync<Check.Ping, int>(_process.Address, new(job.Id), TimeSpan.FromMinutes(1)));
                break;
            case Step.WhenAll:
                await Task.WhenAll(EchoAsync(job.Id), _process.SleepAsync(TimeSpan.FromMilliseconds(milliseconds)), EchoAsync(-job.Id));
                break;
            case Step.WhenAny:
                await Task.WhenAny(_process.CallAsync(ToSilent()), EchoAsync(job.Id));
                break;
            case Step.Sleep:
                await _process.SleepAsync(TimeSpan.FromMilliseconds(milliseconds * 3));
                break;
            case Step.Delay:
                await Task.Delay(milliseconds + 1);
                break;
            case Step.Yield:
                await Task.Yield();
                break;
            case Step.CancelledCall:
                using (var cancel = new CancellationTokenSource(milliseconds + 1))
                    await FailsAsync<OperationCanceledException>(_process.CallAsync(ToSilent(), cancel.Token));
                break;
            case Step.RefusedCall:
                await FailsAsync<SendException>(_process.CallAsync(new Request(Peer("nobody"), "")));
                break;
            case Step.WaitForNext when job.Id < job.Last:
                await End(job.Id + 1).Task;
                break;
        }
    }

    private static void Expect(int sent, int got)
    {
        if (sent != got)
            throw new InvalidOperationException($"A call with {sent} was answered with {got}.");
    }

    private static async Task FailsAsync<TException>(Task call)
        where TException : Exception
    {
        try
        {
            await call;
        }
        catch (TException)
        {
            return;
        }

        throw new InvalidOperationException("A call that nobody answers was answered.");
    }

    // With a blob, so that the last one received is seldom a job's own.
    private async Task EchoAsync(int value)
    {
        var request = new Request(Peer("echo"), Json.Serialize(value)) { Blob = new Blob("stray"u8.ToArray()) };
        Expect(value, (await _process.CallAsync(request, TimeSpan.FromMinutes(1))).ReadJson<int>());
    }

    private Request ToSilent() => new(Peer("silent"), "") { Timeout = TimeSpan.FromMinutes(5) };

    private Address Peer(string name) => _process.Local(new ProcessId(name, _process.Package));

    private TaskCompletionSource End(int id) => _ends.TryGetValue(id, out var end) ? end : _ends[id] = new();
}
