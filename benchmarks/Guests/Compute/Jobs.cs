using ProcessLib;

namespace Compute;

[Wire]
public sealed record JobOrder(string Name, int Count);

/// <summary>Everyday work, written plainly and not tuned for any runtime. Each job gives a checksum of its result.</summary>
public static class Jobs
{
    private static readonly Dictionary<string, Func<long>> All = new()
    {
        ["edit-distance"] = Algorithms.EditDistance,
        ["shortest-paths"] = Algorithms.ShortestPaths,
        ["matrix"] = Algorithms.MultiplyMatrices,
        ["sorting"] = Algorithms.Sort,
        ["big-integers"] = Algorithms.BigIntegers,
        ["word-count"] = Texts.CountWords,
        ["parsing"] = Texts.Parse,
        ["formatting"] = Texts.Format,
        ["regex"] = Texts.Match,
        ["json"] = Objects.Json,
        ["linq"] = Objects.Query,
        ["trees"] = Objects.EvaluateTrees,
        ["ledger"] = Objects.Settle,
        ["async"] = Objects.Await,
    };

    public static IEnumerable<string> Names => All.Keys;

    public static long Run(JobOrder order)
    {
        var (job, checksum) = (All[order.Name], 0L);
        for (var i = 0; i < order.Count; i++)
            checksum = job();
        return checksum;
    }
}
