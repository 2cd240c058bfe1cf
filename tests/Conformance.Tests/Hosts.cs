using ProcessLib.Hosting;

// Cases spend most of their time waiting for messages.
[assembly: LevelOfParallelism(8)]

namespace ProcessLib.Tests;

internal static class Hosts
{
    /// <summary>
    /// The options of a node that the suite can reach, and that runs the probe in-process, behind <paramref name="wrap"/>.
    /// </summary>
    public static NodeOptions InProcess(Func<IStandard, IStandard>? wrap = null) => Reachable() with
    {
        ProgramLoader = (_, file) =>
            file.Span.SequenceEqual(ConformanceProbe.Component.Span) ? new InProcessProbe(wrap ?? (host => host)) : null,
    };

    public static NodeOptions Reachable() => new()
    {
        Http = new HttpOptions { Port = 0, ExposeLocal = true },
        Net = new NetOptions { Directory = new MemoryPeerDirectory(), TcpPort = 0 },
        Limits = new NodeLimits { MaxPeerHandshakeTime = TimeSpan.FromSeconds(10) },
    };

    public static ConformanceCase Case(string name) => ConformanceSuite.Cases.Single(each => each.ToString() == name);

    private sealed class InProcessProbe(Func<IStandard, IStandard> wrap) : ProcessProgram
    {
        public override void Run(IProcessHost host) => ConformanceProbe.Run(wrap(host));
    }
}
