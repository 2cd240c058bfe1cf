namespace ProcessLib.Http;

/// <summary>A request body for <c>homepage:homepage:sys</c>.</summary>
[Wire]
public abstract record HomepageRequest
{
    private HomepageRequest()
    {
    }

    /// <summary>Sets the sender's entry.</summary>
    /// <param name="Label">The app's name.</param>
    /// <param name="Icon">An image, as a <c>data:</c> URL or in base64.</param>
    /// <param name="Path">Where the entry leads, under the sender's process id.</param>
    /// <param name="Widget">HTML to show in a frame.</param>
    public sealed record Add(string Label, string? Icon, string? Path, string? Widget) : HomepageRequest;

    /// <summary>Deletes the sender's entry.</summary>
    public sealed record Remove : HomepageRequest;

    /// <summary>Deletes another's entry. It needs the homepage's capability <c>"RemoveOther"</c> attached.</summary>
    /// <param name="Id">The entry's process id.</param>
    [WireTuple]
    public sealed record RemoveOther(string Id) : HomepageRequest;

    /// <summary>Replaces <c>/hyperware.css</c>. It needs the homepage's capability <c>"SetStylesheet"</c> attached.</summary>
    /// <param name="Css">The stylesheet.</param>
    [WireTuple]
    public sealed record SetStylesheet(string Css) : HomepageRequest;

    /// <summary>Lists the entries.</summary>
    public sealed record GetApps : HomepageRequest;

    /// <summary>Asks for the browser's push subscription, of which there is never one.</summary>
    public sealed record GetPushSubscription : HomepageRequest;
}

/// <summary>What the homepage answers.</summary>
[Wire]
public abstract record HomepageResponse
{
    private HomepageResponse()
    {
    }

    /// <summary>The entries.</summary>
    /// <param name="Apps">The entries, in the user's order.</param>
    [WireTuple]
    public sealed record GetApps(IReadOnlyList<HomepageApp> Apps) : HomepageResponse;

    /// <summary>The browser's push subscription.</summary>
    /// <param name="Subscription">Always null.</param>
    [WireTuple]
    public sealed record PushSubscription(string? Subscription) : HomepageResponse;
}

/// <summary>An entry on the homepage.</summary>
/// <param name="Id">The process id.</param>
/// <param name="Process">The process's name.</param>
/// <param name="PackageName">Its package's name.</param>
/// <param name="Publisher">Its publisher.</param>
/// <param name="Path">Where the entry leads, from the node's root.</param>
/// <param name="Label">The app's name.</param>
/// <param name="Base64Icon">Its icon.</param>
/// <param name="Widget">Its widget's HTML.</param>
/// <param name="Order">Its place on the page.</param>
/// <param name="Favorite">Whether the user starred it.</param>
[Wire]
public sealed record HomepageApp(
    string Id,
    string Process,
    string PackageName,
    string Publisher,
    string? Path,
    string Label,
    [WireName("base64_icon")] string? Base64Icon,
    string? Widget,
    uint Order,
    bool Favorite);
