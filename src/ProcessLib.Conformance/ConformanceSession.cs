using System.Diagnostics;

namespace ProcessLib.Conformance;

/// <summary>The suite's hold on a node: it installs the probes, runs cases, and on disposal removes what it installed.</summary>
/// <remarks>Different cases may run at once. A node takes one session at a time.</remarks>
public sealed class ConformanceSession : IAsyncDisposable
{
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

    /// <summary>Installs the probes on the node, and on its peer if it has one.</summary>
    /// <exception cref="ConformanceException">A node cannot be reached, or does not run them.</exception>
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
        var start = Stopwatch.GetTimestamp();
        using var trial = new Trial(this, conformanceCase);
        var (outcome, detail) = await Task.Run(() => trial.RunAsync(cancellationToken), cancellationToken);
        cancellationToken.ThrowIfCancellationRequested();
        if (outcome == CaseOutcome.Failed)
            detail += $"\n{Specification.PointTo(conformanceCase.Rule, AppContext.BaseDirectory)}";
        return new CaseResult(conformanceCase, outcome, detail, Stopwatch.GetElapsedTime(start));
    }

    /// <summary>Removes the probes and their drives.</summary>
    /// <exception cref="ConformanceException">The node did not let them be removed.</exception>
    public async ValueTask DisposeAsync()
    {
        if (await CloseAsync() is { } problem)
            throw problem;
    }

    private async Task<ConformanceException?> CloseAsync()
    {
        var problems = await Task.WhenAll(new[] { Node, Peer }.OfType<NodeLink>().Select(node => node.CloseAsync()));
        Logins.Dispose();
        return problems.FirstOrDefault(problem => problem is not null);
    }
}
