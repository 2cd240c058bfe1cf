namespace ProcessLib.Vfs.Tests;

/// <summary>Stands before the real service and drops <see cref="VfsRequest.At"/>, which is what Hyperdrive does with it.</summary>
internal sealed class CursorOnlyVfs() : NodeService(ProcessId.Parse("cursor-only:app:pub.os"))
{
    /// <summary>Asked before each request. An offset moves the file's cursor there first, as another process might.</summary>
    public Func<VfsAction, ulong?> Meddle { get; set; } = _ => null;

    protected internal override async ValueTask HandleAsync(ServiceRequest request, CancellationToken cancellationToken)
    {
        var asked = Json.Deserialize<VfsRequest>(request.Body.Span) with { At = null };
        Task<IncomingResponse> Forward(VfsRequest body) =>
            Context.CallAsync(
                new Request(SystemProcesses.Vfs.At(Context.Address.Node), Json.Serialize(body)) { Blob = request.Blob },
                cancellationToken);
        if (Meddle(asked.Action) is { } offset)
            await Forward(asked with { Action = new VfsAction.Seek(new SeekFrom.Start(offset)) });
        var response = await Forward(asked);
        request.Respond(new Response(response.Body) { Blob = response.Blob });
    }
}
