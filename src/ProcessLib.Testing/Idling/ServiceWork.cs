using ProcessLib.ReferenceHost;

namespace ProcessLib.Testing;

/// <summary>
/// An async method of a service. Between its awaits nothing shows it, so it counts as busy unless it sleeps on the node's clock or waits
/// for the node. One in the background may serve a socket for ever, so it counts only while the request that began it is unanswered.
/// </summary>
internal sealed class ServiceWork(ProcessId service, bool isBackground, Action<ServiceWork> onEnd) : IServiceWork
{
    private static readonly AsyncLocal<ServiceWork?> Flowing = new();

    private int _sleeps;

    /// <summary>The work that the calling code is part of.</summary>
    public static ServiceWork? Current => Flowing.Value;

    public ProcessId Service => service;

    public bool IsAsleep => Volatile.Read(ref _sleeps) > 0;

    public Envelope? Request { get; private set; } = isBackground ? Current?.Request : null;

    public void Enter(Envelope? request) => (Request, Flowing.Value) = (request ?? Request, this);

    public void CountSleep(int change) => Interlocked.Add(ref _sleeps, change);

    public bool IsWanted(Kernel kernel) =>
        !isBackground || (Request is { } asked && kernel.Table.Find(asked.ReplyTo)?.Endpoint?.Pending.Contains(asked.Id) == true);

    public bool IsBeside(ServiceWork? other) => isBackground && ReferenceEquals(Request, other?.Request);

    public void Dispose() => onEnd(this);
}
