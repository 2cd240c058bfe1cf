namespace ProcessLib;

/// <summary>A request body for <c>timer:distro:sys</c>.</summary>
[Wire]
internal abstract record TimerAction
{
    [WireTuple]
    public sealed record SetTimer(ulong Milliseconds) : TimerAction;

    public sealed record Debug : TimerAction;
}
