using System.Collections.Frozen;
using Microsoft.AspNetCore.Http;

namespace ProcessLib.ReferenceHost;

/// <summary>One call of <c>MapProcessNode</c>: the node's routes under a prefix of the embedder's own server.</summary>
/// <param name="options">The embedder's choices.</param>
/// <param name="findServer">Called when a request comes, since the node starts after the endpoints are mapped.</param>
/// <param name="stopping">Cancelled as the program stops, which would otherwise wait for the WebSockets.</param>
internal sealed class Mount(ProcessNodeEndpointOptions options, Func<ServerParts> findServer, CancellationToken stopping)
{
    public const string PathValue = "processPath";
    public const string PassValue = "pagePass";

    // Lists of what may pass, since any header can be a credential or an order to a proxy.
    private static readonly string[] PlainRequestHeaders =
    [
        "Accept", "Accept-Encoding", "Accept-Language", "Cache-Control", "Content-Disposition", "Content-Encoding", "Content-Language",
        "Content-Length", "Content-Range", "Content-Type", "Host", "Idempotency-Key", "If-Match", "If-Modified-Since", "If-None-Match",
        "If-Range", "If-Unmodified-Since", "Last-Event-ID", "Origin", "Prefer", "Range", "User-Agent", "X-Requested-With",
    ];

    private static readonly string[] PlainResponseHeaders =
    [
        "Accept-Ranges", "Allow", "Content-Disposition", "Content-Encoding", "Content-Language", "Content-Range", "Content-Type", "ETag",
        "Last-Modified", "Retry-After", "Vary",
    ];

    private static readonly string[] Credentials =
    [
        "access_token", "id_token", "refresh_token", "auth_token", "token", "jwt", "api_key", "api-key", "apikey", "client_secret",
        "__RequestVerificationToken",
    ];

    public ProcessNodeEndpointOptions Options => options;

    public CancellationToken Stopping => stopping;

    public ServerParts Server => field ??= findServer();

    public FrozenSet<string> RequestHeaders { get; } = Names(PlainRequestHeaders, options.RequestHeaders);

    public FrozenSet<string> ResponseHeaders { get; } = Names(PlainResponseHeaders, options.ResponseHeaders);

    public FrozenSet<string> HiddenQuery { get; } = Names(Credentials, options.HiddenQuery);

    /// <summary>Serves a request whose user is known: by the program's own means, or by a page's pass.</summary>
    public Task ServeAsync(HttpContext http) => LimitAsync(http, () => AdmitAsync(http));

    public Task LimitAsync(HttpContext http, Func<Task> serve) =>
        Server.Node.Stopping.IsCancellationRequested ? http.RefuseAsync(StatusCodes.Status503ServiceUnavailable, "The apps have stopped.")
        : !http.User.IsAuthenticated && Server.Anonymous.LimitedClient(http) is { } client
            ? Server.Anonymous.ServeAsync(http, client, serve)
        : serve();

    private static FrozenSet<string> Names(string[] usual, IReadOnlyList<string> more) =>
        usual.Concat(more).ToFrozenSet(StringComparer.OrdinalIgnoreCase);

    private async Task AdmitAsync(HttpContext http)
    {
        var request = MountedPath.Of(http) is { } path ? new MountedRequest(this, http, path) : null;
        var serving = request is null ? http.NotFoundAsync()
            : request.Pass is null && await ProgramAccess.IsForgedAsync(http).ConfigureAwait(false)
                ? http.RefuseAsync(StatusCodes.Status403Forbidden, "A page of another origin may not use this path as you.")
            : await IsAllowedAsync(http, request.Package).ConfigureAwait(false) ? request.StartAsync()

            // The same as for a package that is not there, so that no customer learns of another's.
            : http.User.IsAuthenticated ? http.NotFoundAsync()
            : request.ChallengeAsync();
        await serving.ConfigureAwait(false);
    }

    private async ValueTask<bool> IsAllowedAsync(HttpContext http, PackageId package) =>
        options.Allow?.Invoke(http, package) != false &&
        (options.AllowAsync is not { } allow || await allow(http, package).ConfigureAwait(false));
}
