namespace ProcessLib.ReferenceHost;

/// <summary><c>host:distro:sys</c>, from which the embedder's calls come. It is public so that any process can answer them.</summary>
internal sealed class HostService() : NodeService(new ProcessId("host", SystemProcesses.Distro))
{
    public override bool FinishesEveryRequest => true;

    public override bool IsPublic => true;

    public override bool RunsOnSender => true;

    protected internal override ValueTask HandleAsync(ServiceRequest request, CancellationToken cancellationToken)
    {
        Context.Print($"ignored a request from {request.Source}: the host only asks. To take requests, add a service or a process.", 1);
        return default;
    }
}
