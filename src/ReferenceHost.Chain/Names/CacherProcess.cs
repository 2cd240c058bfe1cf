namespace ProcessLib.ReferenceHost;

/// <summary>
/// <c>hypermap-cacher:hypermap-cacher:sys</c>. It has no logs, and says so, which sends its callers to the chain (CCH-1). Without an
/// answer they would ask for ever.
/// </summary>
internal static class CacherProcess
{
    private static readonly Response NoLogs = new("""{"GetLogsByRange":{"Ok":{"Latest":0}}}""");
    private static readonly Response Rejected = new("\"Rejected\"");

    public static ProcessDefinition Define(Node node) => SystemProcess.Define(
        node,
        new("hypermap-cacher", "hypermap-cacher", "sys"),
        [SystemProcesses.HttpServer],
        app => app.HandleRaw(request => Json.TryDeserialize<CacherRequest>(request.Body.Span, out _) ? NoLogs : Rejected));
}

[Wire]
internal abstract record CacherRequest
{
    public sealed record GetLogsByRange(ulong FromBlock, ulong? ToBlock) : CacherRequest;
}
