namespace ProcessLib.ReferenceHost;

/// <summary>
/// The node that <c>AddProcessNode</c> runs, for services that are constructed before it has started, as hosted services are.
/// </summary>
public sealed class HostedNode
{
    internal HostedNode()
    {
    }

    /// <summary>The node. It is there by the time that any hosted service's <c>StartAsync</c> or <c>ExecuteAsync</c> runs.</summary>
    /// <exception cref="InvalidOperationException">The program has not started yet.</exception>
    public Node Node => Started ?? throw new InvalidOperationException(
        "The node starts with the program, which has not started yet. In a hosted service, inject HostedNode, and read its Node in StartAsync or later.");

    internal Node? Started { get; set; }
}
