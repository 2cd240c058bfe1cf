using System.Net;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// Ends the fetch of a listing's metadata once it is too long. The node's own limit on a response is a thousand times as much, and its
/// HTTP client has no word for a lower one, so the request carries a header, which goes no further.
/// </summary>
internal sealed class SizeLimit(HttpMessageHandler inner) : DelegatingHandler(inner)
{
    public const string Header = "x-processlib-listing";

    /// <summary>The status that it gives in the server's place.</summary>
    public const int TooLong = 413;

    protected override async Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
    {
        var isLimited = request.Headers.Remove(Header);
        var response = await base.SendAsync(request, cancellationToken).ConfigureAwait(false);
        if (!isLimited)
            return response;

        // A redirect is made from this request.
        request.Headers.Add(Header, "1");
        try
        {
            await response.Content.LoadIntoBufferAsync(ChainNames.MostMetadataBytes, cancellationToken).ConfigureAwait(false);
            return response;
        }
        catch (HttpRequestException e) when (e.HttpRequestError == HttpRequestError.ConfigurationLimitExceeded)
        {
            response.Dispose();
            return new((HttpStatusCode)TooLong) { RequestMessage = request };
        }
        catch
        {
            response.Dispose();
            throw;
        }
    }
}
