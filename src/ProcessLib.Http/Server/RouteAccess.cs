namespace ProcessLib.Http;

/// <summary>Who may use a path.</summary>
public enum RouteAccess
{
    /// <summary>Whoever has logged in to the node.</summary>
    Login,

    /// <summary>Anyone who can reach the node.</summary>
    Anonymous,

    /// <summary>Whoever has logged in on the package's own subdomain, where other apps' pages cannot follow.</summary>
    Subdomain,

    /// <summary>Programs on the node's machine, with no login, if the node exposes such routes. For a WebSocket: an extension.</summary>
    LocalOnly,

    /// <summary>As <see cref="LocalOnly"/>, and only with the node's login.</summary>
    LocalLogin,
}
