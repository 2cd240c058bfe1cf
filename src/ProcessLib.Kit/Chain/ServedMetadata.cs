using System.Text.Json;
using ProcessLib.Eth;

namespace ProcessLib.Kit;

/// <summary>Checks that what a URL serves would let a store install the package that is built here (PUB-3).</summary>
internal static class ServedMetadata
{
    /// <summary>Gives the hash of the very bytes that are served, which is what stores will check.</summary>
    /// <exception cref="KitException">They are not the package's metadata, or that is not of the package as it is built.</exception>
    public static async Task<EthHash> CheckAsync(string folder, Package package, Uri url, CancellationToken stopping)
    {
        var file = Path.Combine(folder, PackageMetadata.FileName);
        var local = Read(
            await File.ReadAllBytesAsync(file, stopping),
            file,
            "Write it as pkit new does, in UTF-8 with no byte order mark.");
        var version = local.Properties.CurrentVersion;
        if (local.Properties.CodeHashes.GetValueOrDefault(version) != package.VersionHash)
        {
            throw new KitException(
                $"{file} does not have the hash of the package as it is built. Put this in its code_hashes, serve the new file, and " +
                $"publish again:\n    \"{version}\": \"{package.VersionHash}\"");
        }

        var served = await FetchAsync(url, stopping);
        return Json.Serialize(Read(served, $"{url}", "Give the URL of the raw file.")).AsSpan().SequenceEqual(Json.Serialize(local))
            ? EthHash.Keccak(served)
            : throw new KitException($"{url} does not serve what {file} has. Upload that file, and wait until no cache has the old one.");
    }

    private static ListedMetadata Read(byte[] json, string source, string advice)
    {
        try
        {
            return Json.Deserialize<ListedMetadata>(json);
        }
        catch (JsonException e)
        {
            throw new KitException($"{source} is not metadata that stores can read: {e.Message} {advice}", e);
        }
    }

    private static async Task<byte[]> FetchAsync(Uri url, CancellationToken stopping)
    {
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = !url.IsLoopback })
        {
            Timeout = TimeSpan.FromSeconds(30),
            MaxResponseContentBufferSize = ChainNames.MostMetadataBytes,
            DefaultRequestHeaders = { CacheControl = new() { NoCache = true } },
        };
        try
        {
            using var response = await client.GetAsync(url, stopping);
            return (int)response.StatusCode == 200
                ? await response.Content.ReadAsByteArrayAsync(stopping)
                : throw new HttpRequestException($"It answered {(int)response.StatusCode}.");
        }
        catch (Exception e) when (e is HttpRequestException || (e is TaskCanceledException && !stopping.IsCancellationRequested))
        {
            throw new KitException(
                $"Cannot fetch {url}: {e.Message} Serve metadata.json there, in at most {ChainNames.MostMetadataBytes} bytes.",
                e);
        }
    }
}
