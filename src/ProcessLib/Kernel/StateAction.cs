namespace ProcessLib;

/// <summary>A request body for <c>state:distro:sys</c>, which serves only the node's own services and its terminal.</summary>
[Wire]
internal abstract record StateAction
{
    [WireTuple]
    public sealed record GetState(ProcessId Process) : StateAction;

    [WireTuple]
    public sealed record SetState(ProcessId Process) : StateAction;

    [WireTuple]
    public sealed record DeleteState(ProcessId Process) : StateAction;

    public sealed record Backup : StateAction;
}

[Wire]
internal abstract record StateResponse
{
    public sealed record GetState : StateResponse;

    public sealed record SetState : StateResponse;

    public sealed record DeleteState : StateResponse;

    public sealed record Backup : StateResponse;

    [WireTuple]
    public sealed record Err(StateError Error) : StateResponse;
}

[Wire]
internal abstract record StateError
{
    public sealed record NotFound(ProcessId ProcessId) : StateError;

    public sealed record BadBytes(string Action) : StateError;

    public sealed record BadJson(string Error) : StateError;

    public sealed record BadRequest(string Error) : StateError;

    public sealed record IOError(string Error) : StateError;

    public sealed record RocksDBError(string Action, string Error) : StateError;

    public sealed record StartupError(string Action) : StateError;
}
