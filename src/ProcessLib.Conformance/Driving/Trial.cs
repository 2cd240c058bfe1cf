using System.Collections.Concurrent;
using System.Security.Cryptography;

namespace ProcessLib.Conformance;

/// <summary>One run of one case: its variables, what it has done so far, and what must be undone.</summary>
internal sealed partial class Trial : IDisposable
{
    private const int StepsShown = 12;

    private static readonly TimeSpan CleanUpAfterInterrupt = TimeSpan.FromSeconds(2);

    private readonly ConformanceSession _session;
    private readonly ConformanceCase _case;
    private readonly ConcurrentQueue<string> _log = new();
    private readonly ConcurrentStack<Func<Task>> _undo = new();
    private CancellationTokenSource _limit = new();

    public Trial(ConformanceSession session, ConformanceCase subject)
    {
        (_session, _case, var number) = (session, subject, subject.Number);
        Vars["node"] = session.Node.Name;
        Vars["host"] = $"localhost:{session.Node.Url.Port}";
        Vars["tag"] = $"c{number}-{RandomNumberGenerator.GetHexString(6, lowercase: true)}";
        Vars["pkg"] = NodeLink.MainPackage;
        Vars["other"] = NodeLink.OtherPackage;
        Vars["own"] = $"conformance-{number}:suite.test";
        Vars["ownJson"] = RpcClient.PackageJson(Vars["own"]);
        Vars["far"] = $"far-{number}.suite.test";
        if (session.Peer is { } peer)
            Vars["peer"] = peer.Name;
    }

    public Variables Vars { get; } = new();

    public CancellationToken Token => _limit.Token;

    public bool IsHyperdrive => _case.OnHyperdrive is not null
        ? _session.Target.Profile == ConformanceProfile.Hyperdrive
        : throw new InvalidOperationException($"A case that depends on the profile must set {nameof(_case.OnHyperdrive)}.");

    public Uri ChainRpc => _session.Target.ChainRpc ?? throw Skip("It needs a chain (--rpc).");

    /// <summary>The seconds for which the shared root probe may wait for a response.</summary>
    public int RootPatience => (int)Math.Max(10, _session.CaseTime.TotalSeconds / 3);

    public static Exception Skip(string reason) => new SkippedException(reason);

    public async Task<(CaseOutcome Outcome, string Detail)> RunAsync(CancellationToken cancellationToken)
    {
        using var cleaning = new CancellationTokenSource();
        using var registration = cancellationToken.Register(() => cleaning.CancelAfter(CleanUpAfterInterrupt));
        var result = await AttemptAsync(() => _case.Steps(this), _session.CaseTime, cancellationToken);

        // What made a case fail is likely to hold up its cleaning too.
        var patience = result.Outcome == CaseOutcome.Passed ? _session.CaseTime : _session.AnswerTime;
        while (_undo.TryPop(out var undo))
        {
            if (await AttemptAsync(undo, patience, cleaning.Token) is (CaseOutcome.Failed, var detail)
                && result.Outcome == CaseOutcome.Passed)
                result = (CaseOutcome.Failed, $"While cleaning up: {detail}");
        }

        return result;
    }

    /// <summary>Picks what the profile expects.</summary>
    public T Either<T>(T safe, T hyperdrive) => IsHyperdrive ? hyperdrive : safe;

    public void Note(string step) => _log.Enqueue(step);

    /// <summary>Ends the case if <paramref name="target"/> is a service of that node which answers nothing.</summary>
    public Task Needs(NodeLink node, string? target) =>
        target is null ? Task.CompletedTask : node.Services.RequireAsync(target, _case, _session.AnswerTime, Token);

    /// <summary>Runs when the case has ended, however it did, latest first.</summary>
    public void Finally(Func<Task> undo) => _undo.Push(undo);

    public T Owning<T>(T resource)
        where T : IDisposable
    {
        Finally(() =>
        {
            resource.Dispose();
            return Task.CompletedTask;
        });
        return resource;
    }

    /// <summary>Repeats a check of something that no message announces, until it holds.</summary>
    public async Task Eventually(Func<Task> check)
    {
        for (var pause = 5; ; pause = Math.Min(pause * 2, 250))
        {
            try
            {
                await check();
                return;
            }
            catch (ConformanceException) when (!Token.IsCancellationRequested)
            {
                await Task.Delay(pause, CancellationToken.None);
            }
        }
    }

    /// <summary>Checks the members that <paramref name="expected"/> sets.</summary>
    public Msg Expect(string what, Msg actual, Msg expected)
    {
        Member("kind", each => each.Kind);
        Data("body", each => each.Body);
        Member("peer", each => each.Peer);
        Data("blob", each => each.Blob);
        Member("mime", each => each.Mime);
        Member("metadata", each => each.Metadata);
        Data("context", each => each.Context);
        Member("inherit", each => each.Inherit?.ToString());
        Member("expects-response", each => each.Timeout is NoTimeout ? None : each.Timeout is { } seconds ? $"{seconds}" : null);
        Member(
            "capabilities",
            each =>
                each.Caps is null
                    ? null
                    : string.Join(", ", each.Caps.Select(cap => $"{cap.Issuer} {cap.Params}").Order(StringComparer.Ordinal)));
        return actual;

        void Member(string name, Func<Msg, string?> read) => Data(name, each => read(each) is { } text ? (Bytes)text : null);

        void Data(string name, Func<Msg, Bytes?> read)
        {
            if (read(expected) is { } wanted)
                Vars.Expect($"The {name} of {what}", read(actual) is { } found ? new Bytes(found.Raw) : null, wanted);
        }
    }

    public void Dispose() => _limit.Dispose();

    private async Task<(CaseOutcome Outcome, string Detail)> AttemptAsync(Func<Task> work, TimeSpan patience, CancellationToken token)
    {
        _limit.Dispose();
        _limit = CancellationTokenSource.CreateLinkedTokenSource(token);
        _limit.CancelAfter(patience);
        try
        {
            await work();
            return (CaseOutcome.Passed, "");
        }
        catch (SkippedException e)
        {
            return (CaseOutcome.Skipped, e.Message);
        }
        catch (Exception e)
        {
            // Whatever a host makes a case throw is that case's failure, and no reason to end the run.
            var cause = e is OperationCanceledException ? $"Still waiting after {patience.TotalSeconds:0.#} s."
                : e is ConformanceException or MissingServiceException ? e.Message
                : $"{e.GetType().Name}: {e.Message}";
            return (CaseOutcome.Failed, string.Join("\n  ", [$"{cause}\nThe last steps:", .. _log.TakeLast(StepsShown)]));
        }
        finally
        {
            await _limit.CancelAsync();
        }
    }

    private sealed class SkippedException(string reason) : Exception(reason);
}
