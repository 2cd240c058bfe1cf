namespace ProcessLib;

/// <summary>The kinds of <see cref="OnExit"/>.</summary>
public enum OnExitKind
{
    /// <summary>The process is removed.</summary>
    None,

    /// <summary>The process starts again.</summary>
    Restart,

    /// <summary>Requests are sent in its name, and it is removed.</summary>
    Requests,
}

/// <summary>What the node does when a process returns or fails. Killing a process skips it.</summary>
public sealed class OnExit
{
    private OnExit(OnExitKind kind, IReadOnlyList<Request> requests) => (Kind, Requests) = (kind, requests);

    /// <summary>Removes the process, and revokes the capabilities that it issued.</summary>
    public static OnExit None { get; } = new(OnExitKind.None, []);

    /// <summary>Starts the process again, also after a reboot, with its state and capabilities. A crash loop backs off.</summary>
    public static OnExit Restart { get; } = new(OnExitKind.Restart, []);

    /// <summary>Which of the three this is.</summary>
    public OnExitKind Kind { get; }

    /// <summary>The requests to send; empty for the other kinds.</summary>
    public IReadOnlyList<Request> Requests { get; }

    /// <summary>
    /// Sends <paramref name="requests"/> in order from the process's address, expecting no responses, and then removes it.
    /// </summary>
    public static OnExit Send(params IEnumerable<Request> requests) => new(OnExitKind.Requests, new List<Request>(requests));

    /// <summary>Gives the kind's name.</summary>
    public override string ToString() => Kind switch
    {
        OnExitKind.None => "None",
        OnExitKind.Restart => "Restart",
        _ => "Requests",
    };
}
