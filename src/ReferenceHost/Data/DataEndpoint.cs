using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// What pkit's data commands post to. The server lets in only those who may use the RPC endpoint, and so could install anything. Archives
/// are streamed, and no caller names a path on the node's machine.
/// </summary>
internal sealed class DataEndpoint(DataTransfers transfers)
{
    public const string Prefix = "/rpc:distro:sys/data/";

    /// <summary>
    /// On each request and each answer. A page of another origin cannot send it, and another host does not answer with it.
    /// </summary>
    public const string Header = "X-ProcessLib-Data";

    public async Task HandleAsync(HttpContext http)
    {
        var request = http.Request;
        http.Response.Headers[Header] = "1";

        // A package's page has the node's own origin, which is enough for the RPC endpoint. A browser names it on every post.
        if (!HttpMethods.IsPost(request.Method) || request.Headers[Header] != "1" || request.Headers.Origin.Count > 0)
        {
            await http.RefuseAsync(StatusCodes.Status403Forbidden, "This path is for pkit, and not for pages.").ConfigureAwait(false);
            return;
        }

        try
        {
            var (id, aborted) = (PackageId.TryParse(request.Query["package"], out var named) ? named : null, http.RequestAborted);
            switch (request.Path.Value![Prefix.Length..])
            {
                case "check":
                    break;
                case "backup":
                    await transfers.BackUpAsync(http.Response.Body, aborted).ConfigureAwait(false);
                    break;
                case "export" when id is not null:
                    await transfers.ExportAsync(id, http.Response.Body, aborted).ConfigureAwait(false);
                    break;
                case "import" when id is not null:
                    http.Features.Get<IHttpMaxRequestBodySizeFeature>()!.MaxRequestBodySize = null;
                    await transfers.ImportAsync(id, request.Body, aborted).ConfigureAwait(false);
                    break;
                case "delete" when id is not null:
                    if (!await transfers.DeleteAsync(id, aborted).ConfigureAwait(false))
                        throw DataTransfers.Unknown(id);
                    break;
                default:
                    await http.RefuseAsync(StatusCodes.Status400BadRequest, "The node has no such data command.").ConfigureAwait(false);
                    break;
            }
        }
        catch (Exception e) when (e is PackageException or IOException or UnauthorizedAccessException && !http.Response.HasStarted)
        {
            await http.RefuseAsync(StatusCodes.Status422UnprocessableEntity, e.Message).ConfigureAwait(false);
        }
    }
}
