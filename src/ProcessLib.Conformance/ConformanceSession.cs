using System.Diagnostics;

namespace ProcessLib.Conformance;

/// <summary>The suite's hold on a node: it installs the probes, runs cases, and on disposal removes what it installed.</summary>
/// <remarks>Different cases may run at once. A node takes one session at a time.</remarks>
public sealed class ConformanceSession : IAsyncDisposable
{
    // A node that compiles each process as it starts, as Hyperdrive does, gains nothing from more cases at once.
    private const int SlowJobs = 2;
    private const int MostStartsInACase = 8;

    private readonly SemaphoreSlim _slowTurns = new(SlowJobs);
    private bool _wasInterrupted;

    private ConformanceSession(ConformanceTarget target)
    {
        (Target, Node) = (target, new NodeLink(target.Url));
        Peer = target.PeerUrl is { } peer ? new NodeLink(peer) : null;
        Logins = new Logins(target.Password);
    }

    internal ConformanceTarget Target { get; }

    internal NodeLink Node { get; }

    internal NodeLink? Peer { get; }

    internal Logins Logins { get; }

    /// <summary>How long a case may take, with the time that a slow node needs to start its probes.</summary>
    internal TimeSpan CaseTime =>
        Target.CaseTimeout < TimeSpan.Zero ? Target.CaseTimeout : Target.CaseTimeout + (SlowStart * MostStartsInACase * SlowJobs);

    /// <summary>How long a service may take to answer something that is no work.</summary>
    internal TimeSpan AnswerTime => TimeSpan.FromSeconds(Math.Clamp(Target.CaseTimeout.TotalSeconds / 2, 1, 15)) + (SlowStart * SlowJobs);

    /// <summary>How long a probe takes to start, or zero if that is not worth counting.</summary>
    private TimeSpan SlowStart =>
        new[] { Node.StartTime, Peer?.StartTime ?? default }.Max() is var time && time > TimeSpan.FromSeconds(1) ? time : default;

    /// <summary>Installs the probes on the node, and on its peer if it has one.</summary>
    /// <exception cref="ConformanceException">A node cannot be reached, or does not run them. It says what was sent.</exception>
    public static async Task<ConformanceSession> StartAsync(ConformanceTarget target, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(target);
        var session = new ConformanceSession(target);
        try
        {
            await session.Node.ConnectAsync(cancellationToken);
            if (session.Peer is { } peer)
            {
                await peer.ReadNameAsync(cancellationToken);
                if (peer.Name == session.Node.Name)
                    throw new ConformanceException($"The node and its peer are both called {peer.Name}. Give the address of another node.");
                await peer.ConnectAsync(cancellationToken);
            }

            return session;
        }
        catch
        {
            session._wasInterrupted = cancellationToken.IsCancellationRequested;
            await session.CloseAsync();
            throw;
        }
    }

    /// <summary>Runs a case, and then removes its processes and data.</summary>
    public async Task<CaseResult> RunAsync(ConformanceCase conformanceCase, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(conformanceCase);
        if (Target.Profile == ConformanceProfile.Hyperdrive && conformanceCase.NotOnHyperdrive is { } reason)
            return new CaseResult(conformanceCase, CaseOutcome.Skipped, reason, TimeSpan.Zero);
        if (Target.SkipsRiskyCases && conformanceCase.NotOnHyperdrive is not null)
        {
            const string Risk = "It could harm or hang a node that lacks our safeguards. To run it anyway, give --profile safe.";
            return new CaseResult(conformanceCase, CaseOutcome.Skipped, Risk, TimeSpan.Zero);
        }

        var takesTurns = SlowStart > TimeSpan.Zero;
        if (takesTurns)
            await _slowTurns.WaitAsync(cancellationToken);
        try
        {
            return await TryAsync(conformanceCase, cancellationToken);
        }
        finally
        {
            if (cancellationToken.IsCancellationRequested)
                _wasInterrupted = true;
            if (takesTurns)
                _slowTurns.Release();
        }
    }

    /// <summary>Removes the probes and their drives.</summary>
    /// <exception cref="ConformanceException">The node did not let them be removed.</exception>
    public async ValueTask DisposeAsync()
    {
        if (await CloseAsync() is { } problem)
            throw problem;
    }

    private async Task<CaseResult> TryAsync(ConformanceCase conformanceCase, CancellationToken cancellationToken)
    {
        var start = Stopwatch.GetTimestamp();
        using var trial = new Trial(this, conformanceCase);
        var (outcome, detail) = await Task.Run(() => trial.RunAsync(cancellationToken), cancellationToken);
        cancellationToken.ThrowIfCancellationRequested();
        if (outcome == CaseOutcome.Failed)
            detail += $"\n{Specification.PointTo(conformanceCase.Rule, AppContext.BaseDirectory)}";
        return new CaseResult(conformanceCase, outcome, detail, Stopwatch.GetElapsedTime(start));
    }

    private async Task<ConformanceException?> CloseAsync()
    {
        var problems = await Task.WhenAll(new[] { Node, Peer }.OfType<NodeLink>().Select(node => node.CloseAsync(_wasInterrupted)));
        Logins.Dispose();
        _slowTurns.Dispose();
        return problems.FirstOrDefault(problem => problem is not null);
    }
}
