using System.Net;

namespace ProcessLib.Kit;

/// <summary>Streams archives to and from a running node of ours. Hyperdrive has nothing like it.</summary>
internal sealed class DataClient(Uri url) : IDisposable
{
    private static readonly TimeSpan CheckTimeout = TimeSpan.FromSeconds(15);

    private readonly HttpClient _http = new(
        new SocketsHttpHandler { UseProxy = !url.IsLoopback, AllowAutoRedirect = false, ConnectTimeout = TimeSpan.FromSeconds(5) })
    {
        Timeout = Timeout.InfiniteTimeSpan,
    };

    public string Url { get; } = url.GetLeftPart(UriPartial.Path).TrimEnd('/');

    /// <summary>Saves the answer as a file that only the user may read, and that appears only once it is whole. Gives its length.</summary>
    public async Task<long> DownloadAsync(string command, PackageId? id, string path, CancellationToken stopping)
    {
        var part = Path.Join(Path.GetDirectoryName(path), $".{Guid.NewGuid():N}.part");
        var file = PrivateFile.OpenWrite(part, FileMode.CreateNew);
        try
        {
            await using (file)
            {
                using var response = await PostAsync(command, id, null, stopping);
                await using var archive = await response.Content.ReadAsStreamAsync(stopping);
                await archive.CopyToAsync(file, stopping);
                file.Flush(flushToDisk: true);
            }

            File.Move(part, path, overwrite: true);
            return new FileInfo(path).Length;
        }
        catch (HttpIOException e)
        {
            throw Lost(e);
        }
        finally
        {
            File.Delete(part);
        }
    }

    public async Task RunAsync(string command, PackageId id, Stream? upload, CancellationToken stopping)
    {
        using var response = await PostAsync(command, id, upload, stopping);
    }

    public void Dispose() => _http.Dispose();

    private async Task<HttpResponseMessage> PostAsync(string command, PackageId? id, Stream? upload, CancellationToken stopping)
    {
        // Asking first keeps a customer's data from going to something that is not our node.
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        deadline.CancelAfter(CheckTimeout);
        try
        {
            (await SendAsync("check", null, deadline.Token)).Dispose();
        }
        catch (Exception e) when (e is HttpRequestException or OperationCanceledException && !stopping.IsCancellationRequested)
        {
            throw new KitException($"No node answers at {Url}. Start one, or say where it is with --port or --url.", e);
        }

        try
        {
            return await SendAsync(id is null ? command : $"{command}?package={Uri.EscapeDataString(id.ToString())}", upload, stopping);
        }
        catch (HttpRequestException e)
        {
            throw Lost(e);
        }
    }

    private async Task<HttpResponseMessage> SendAsync(string target, Stream? upload, CancellationToken stopping)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, Url + DataEndpoint.Prefix + target);
        request.Content = upload is null ? null : new StreamContent(upload);
        request.Headers.Add(DataEndpoint.Header, "1");
        var response = await _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, stopping);
        var isOurs = response.Headers.Contains(DataEndpoint.Header);
        if (isOurs && response.StatusCode == HttpStatusCode.OK)
            return response;
        using (response)
        {
            throw new KitException(
                isOurs ? $"The node at {Url} refused. {(await response.Content.ReadAsStringAsync(stopping)).Trim()}"
                : response.StatusCode == HttpStatusCode.Forbidden
                    ? $"The node at {Url} refuses local commands. Run pkit on its machine, and start it with ExposeLocal on."
                : $"The server at {Url} has no data commands (HTTP {(int)response.StatusCode}). They need a ProcessLib node of " +
                    "this version or later, on its own port. Hyperdrive has none: to back it up, stop it and copy its home.");
        }
    }

    private KitException Lost(Exception cause) =>
        new($"The connection to the node at {Url} broke before it had answered. Try again.", cause);
}
