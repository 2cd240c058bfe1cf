namespace ProcessLib.Http;

/// <summary>The node's homepage, which forgets its entries when the node stops: add yours at each start.</summary>
public sealed class HomepageClient
{
    internal const string Id = "homepage:homepage:sys";

    private readonly ProcessContext _process;

    internal HomepageClient(ProcessContext process) => _process = process;

    /// <summary>Sets this process's entry, without waiting.</summary>
    /// <param name="label">The app's name.</param>
    /// <param name="icon">An image, as a <c>data:</c> URL or in base64.</param>
    /// <param name="path">Where the entry leads, or null for an entry that is only a widget.</param>
    /// <param name="widget">HTML to show on the homepage, in a sandbox.</param>
    [RequiresService(Id, IsOneWay = true)]
    public void Add(string label, string? icon = null, string? path = "/", string? widget = null) =>
        _process.Send(To(new HomepageRequest.Add(label, icon, path, widget)));

    /// <summary>Deletes this process's entry, without waiting.</summary>
    [RequiresService(Id, IsOneWay = true)]
    public void Remove() => _process.Send(To(new HomepageRequest.Remove()));

    /// <summary>Lists the entries.</summary>
    /// <exception cref="SendException">The homepage did not answer.</exception>
    [RequiresService(Id)]
    public IReadOnlyList<HomepageApp> GetApps() => GetApps(CallMode.Blocking).Now();

    /// <inheritdoc cref="GetApps()"/>
    [RequiresService(Id)]
    public Task<IReadOnlyList<HomepageApp>> GetAppsAsync(CancellationToken cancellationToken = default) =>
        GetApps(CallMode.Async(cancellationToken)).AsTask();

    private async ValueTask<IReadOnlyList<HomepageApp>> GetApps(CallMode mode) =>
        (await _process.CallAsync(To(new HomepageRequest.GetApps()), mode)).ReadJson<HomepageResponse.GetApps>().Apps;

    private Request To(HomepageRequest body) => new(_process.Local(SystemProcesses.Homepage), Json.Serialize(body));
}
