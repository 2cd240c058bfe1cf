namespace ProcessLib.Conformance;

/// <summary>Whose behaviour to expect where the reference host departs from Hyperdrive.</summary>
public enum ConformanceProfile
{
    /// <summary>The reference host's. Some of these cases could stop or damage a node that lacks its safeguards.</summary>
    Safe,

    /// <summary>Hyperdrive's, as read from its source. Cases that could harm it are skipped.</summary>
    Hyperdrive,
}

/// <summary>The node to check. It must be on this machine, with its RPC endpoint open.</summary>
/// <param name="Url">Where it serves HTTP, such as <c>http://localhost:8080</c>.</param>
public sealed record ConformanceTarget(Uri Url)
{
    /// <summary>The password of its login page. Defaults to <c>secret</c>; with null, the cases that log in are skipped.</summary>
    public string? Password { get; init; } = "secret";

    /// <summary>A second node that it can reach. Without one, the two-node cases are skipped.</summary>
    public Uri? PeerUrl { get; init; }

    /// <summary>The WebSocket endpoint of a chain, which is only read. Without one, the cases that need a real chain are skipped.</summary>
    public Uri? ChainRpc { get; init; }

    /// <summary>Whose behaviour to expect. Defaults to <see cref="ConformanceProfile.Safe"/>.</summary>
    public ConformanceProfile Profile { get; init; }

    /// <summary>
    /// Whether to skip, under any profile, the cases that could harm or hang a node without the reference host's safeguards.
    /// Defaults to false.
    /// </summary>
    public bool SkipsRiskyCases { get; init; }

    /// <summary>How long one case may take before it fails. Defaults to 90 s. A node that is slow to start processes gets more.</summary>
    public TimeSpan CaseTimeout { get; init; } = TimeSpan.FromSeconds(90);

    /// <summary>Shows the addresses of the nodes, but no secret.</summary>
    public override string ToString() => PeerUrl is null ? $"{Url}" : $"{Url} and {PeerUrl}";
}

/// <summary>A node could not be reached, or did something other than what was expected of it.</summary>
public sealed class ConformanceException(string message, Exception? innerException = null) : Exception(message, innerException);
