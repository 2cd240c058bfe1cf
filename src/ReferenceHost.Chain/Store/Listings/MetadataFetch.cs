using System.Text.Json;
using ProcessLib.Eth;
using ProcessLib.Http;

namespace ProcessLib.ReferenceHost;

/// <summary>Fetches what a listing points to.</summary>
internal static class MetadataFetch
{
    /// <summary>Gives the listing with its metadata, or with the reason that it has none (PUB-1).</summary>
    public static async Task<Listing> RunAsync(ProcessContext process, Listing listing)
    {
        try
        {
            return listing with { Metadata = ToWire(await ReadAsync(process, listing)), Problem = null };
        }
        catch (Exception e) when (e is HttpClientException or JsonException or StoreException)
        {
            return listing with { Problem = StorePackage.OneLine($"Its metadata at {listing.MetadataUri} is of no use: {e.Message}", 500) };
        }
    }

    private static async Task<ListedMetadata> ReadAsync(ProcessContext process, Listing listing)
    {
        if (!StorePackage.IsWebUrl(listing.MetadataUri))
            throw new StoreException("That is no http or https URL.");
        var reply = await process.Http.SendAsync(
            new("GET", null, listing.MetadataUri, new Dictionary<string, string> { [SizeLimit.Header] = "1" }));
        return reply.Status == SizeLimit.TooLong ? throw new StoreException($"It has over {ChainNames.MostMetadataBytes} bytes.")
            : reply.Status != 200 ? throw new StoreException($"The server answered {reply.Status}.")
            : !EthHash.TryParse(listing.MetadataHash, out var hash) || hash != EthHash.Keccak(reply.Content.Span)
                ? throw new StoreException("It does not have the hash that is on chain. The publisher must publish it again.")
            : reply.ReadJson<ListedMetadata>();
    }

    private static OnchainMetadata ToWire(ListedMetadata served)
    {
        var listed = served.Properties;
        return new(served.Name, served.Description, served.Image, served.ExternalUrl, served.AnimationUrl, new(
            listed.PackageName,
            listed.Publisher,
            listed.CurrentVersion,
            listed.Mirrors,
            [.. listed.CodeHashes.Select(pair => (pair.Key, pair.Value))],
            listed.License,
            listed.Screenshots,
            listed.WitVersion,
            listed.Dependencies));
    }
}
