using System.Text.Json;

namespace ProcessLib.ReferenceHost;

/// <summary><c>state:distro:sys</c> (STA-4 to STA-6). Apps reach their own state through <c>standard</c> instead.</summary>
internal sealed class StateService(StateStore states) : NodeService(SystemProcesses.State)
{
    private static readonly PackageId Terminal = new("terminal", "sys");

    public override bool FinishesEveryRequest => true;

    public override bool MayMessageAll => true;

    protected internal override ValueTask HandleAsync(ServiceRequest request, CancellationToken cancellationToken)
    {
        if (request.Source.Package != SystemProcesses.Distro && request.Source.Package != Terminal)
        {
            Context.Print($"ignored a request from {request.Source}: only the node's services and its terminal are served.", 1);
            return default;
        }

        Blob? blob = null;
        StateResponse response;
        try
        {
            response = Apply(Json.Deserialize<StateAction>(request.Body.Span), request.Blob, out blob, cancellationToken);
        }
        catch (JsonException e)
        {
            response = new StateResponse.Err(new StateError.BadJson(e.Message));
        }
        catch (Exception e) when (e is StorageException or ProcessFailedException)
        {
            response = new StateResponse.Err(new StateError.IOError((e.InnerException ?? e).Message));
        }

        request.Respond(
            new Response(Json.Serialize(response)) { Blob = blob, Metadata = response is StateResponse.Err ? null : request.Metadata });
        return default;
    }

    private StateResponse Apply(StateAction action, Blob? given, out Blob? found, CancellationToken cancellationToken)
    {
        found = null;
        switch (action)
        {
            case StateAction.SetState when given is null:
                return new StateResponse.Err(new StateError.BadBytes(nameof(StateAction.SetState)));
            case StateAction.SetState set:
                states.Set(set.Process, given.Bytes, cancellationToken);
                return new StateResponse.SetState();
            case StateAction.GetState get:
                if (states.Get(get.Process) is not { } bytes)
                    return new StateResponse.Err(new StateError.NotFound(get.Process));
                found = new Blob(bytes, "application/octet-stream");
                return new StateResponse.GetState();
            case StateAction.DeleteState delete:
                states.Delete(delete.Process, cancellationToken);
                return new StateResponse.DeleteState();
            default:
                states.Checkpoint();
                return new StateResponse.Backup();
        }
    }
}
