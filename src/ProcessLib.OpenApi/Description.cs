using ProcessLib.Http;

namespace ProcessLib.OpenApi;

/// <summary>What an author has said of a route, beyond what its handler shows.</summary>
internal sealed class Description
{
    public string? Summary { get; set; }

    public bool IsExcluded { get; set; }

    public Dictionary<int, Type> Results { get; } = [];

    public static Description Of(HttpRoute route)
    {
        var all = route.App.Feature(static _ => new Dictionary<HttpRoute, Description>());
        return all.TryGetValue(route, out var description) ? description : all[route] = new();
    }
}
