namespace ProcessLib.Http;

/// <summary>The user who is logged in to the program that embeds the node, as that program vouches. No client can set it.</summary>
public sealed class HttpUser
{
    internal HttpUser(string? name, Dictionary<string, List<string>>? claims) => Wire = new WireUser(name, claims);

    /// <summary>The user's name, if the program knows one.</summary>
    public string? Name => Wire.Name;

    internal WireUser Wire { get; }

    /// <summary>The first value of a claim, or null if the user has none or the program does not show it.</summary>
    public string? Claim(string type) => ClaimValues(type) is [var first, ..] ? first : null;

    /// <summary>Each value of a claim, such as each of the user's roles.</summary>
    public IReadOnlyList<string> ClaimValues(string type) => Wire.Claims is { } all && all.TryGetValue(type, out var values) ? values : [];

    internal static HttpUser? From(HttpDetails details) => details.HostUser is { } user ? new(user.Name, user.Claims) : null;
}
