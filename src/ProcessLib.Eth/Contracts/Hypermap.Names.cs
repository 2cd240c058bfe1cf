namespace ProcessLib.Eth;

// The overloads differ in a parameter that is not optional.
#pragma warning disable RS0026

public sealed partial class Hypermap
{
    private const string Indexer = "hns-indexer:hns-indexer:sys";

    /// <summary>Asks the node's indexer which name has a hash. Gives null if it knows none.</summary>
    /// <exception cref="SendException">The node has no indexer, or that gave no answer in 30 s.</exception>
    [RequiresService(Indexer)]
    public string? FindName(EthHash namehash) => FindName(namehash, CallMode.Blocking).Now();

    /// <inheritdoc cref="FindName(EthHash)"/>
    [RequiresService(Indexer)]
    public Task<string?> FindNameAsync(EthHash namehash, CancellationToken cancellationToken = default) =>
        FindName(namehash, CallMode.Async(cancellationToken)).AsTask();

    /// <summary>Gives the full name of what a log changed, such as <c>~ip.alice.os</c>, or null if the indexer lacks its parent.</summary>
    /// <inheritdoc cref="FindName(EthHash)" path="/exception"/>
    [RequiresService(Indexer)]
    public string? FindName(HypermapChange change) => FindName(change, CallMode.Blocking).Now();

    /// <inheritdoc cref="FindName(HypermapChange)"/>
    [RequiresService(Indexer)]
    public Task<string?> FindNameAsync(HypermapChange change, CancellationToken cancellationToken = default) =>
        FindName(change, CallMode.Async(cancellationToken)).AsTask();

    private async ValueTask<string?> FindName(HypermapChange change, CallMode mode)
    {
        ArgumentNullException.ThrowIfNull(change);
        return change.Parent == default ? change.Label
            : await FindName(change.Parent, mode) is { } parent ? change.Label + "." + parent
            : null;
    }

    private async ValueTask<string?> FindName(EthHash namehash, CallMode mode)
    {
        var body = "{\"NamehashToName\":{\"hash\":\"" + namehash + "\",\"block\":0}}";
        var request = new Request(Process.Local(ProcessId.Parse(Indexer)), body) { Timeout = TimeSpan.FromSeconds(30) };
        return (await Process.CallAsync(request, mode)).ReadJson<FoundName>().Name;
    }

    [Wire]
    internal sealed record FoundName([WireName("Name")] string? Name);
}
