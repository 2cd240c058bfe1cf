namespace ProcessLib.Http;

/// <summary>Which requests from other sites' pages carry a cookie.</summary>
public enum CookieSameSite
{
    /// <summary>Only those that open a page.</summary>
    Lax,

    /// <summary>None.</summary>
    Strict,

    /// <summary>All. The cookie must be <see cref="CookieSettings.Secure"/>.</summary>
    None,
}

/// <summary>How a browser keeps a cookie.</summary>
public sealed record CookieSettings
{
    /// <summary>How long it lasts. By default, until the browser closes.</summary>
    public TimeSpan? MaxAge { get; init; }

    /// <summary>The app's paths that get it, written as a route is. Defaults to <c>/</c>: all of the app's, and no other app's.</summary>
    public string Path { get; init; } = "/";

    /// <summary>Whether it is kept from scripts. Defaults to true.</summary>
    public bool HttpOnly { get; init; } = true;

    /// <summary>Whether it is sent only over TLS. Defaults to false, since the node itself speaks plain HTTP.</summary>
    public bool Secure { get; init; }

    /// <summary>Defaults to <see cref="CookieSameSite.Lax"/>.</summary>
    public CookieSameSite SameSite { get; init; }
}
