namespace ProcessLib.ReferenceHost;

/// <summary>Judges each URL that one package asks for or is redirected to, before a name is looked up or a connection picked.</summary>
internal sealed class UrlPolicy(HttpMessageHandler inner, HttpClientOptions options, PackageId package, Reach? reach, Notices notices)
    : DelegatingHandler(inner)
{
    protected override Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
    {
        var url = request.RequestUri!;
        var origin = $"{url.Scheme}://{url.Authority}";
        if (reach?.Includes(url) == false)
            throw new HttpRequestException($"{package} is isolated, and {origin} is not listed for it. {Reach.Advice}");
        if (!Passes(url))
            throw new HttpRequestException(
                $"The node's policy does not let {package} ask for that URL at {origin}. See NodeOptions.HttpClient.");

        // One address serves many sites, and this header picks among them.
        if ((options.UrlFilter is not null || reach is { HasEveryOrigin: false })
            && request.Headers.NonValidated.TryGetValues("Host", out var hosts)
            && !hosts.ToString().Equals(url.Authority, StringComparison.OrdinalIgnoreCase))
            throw new HttpRequestException($"The node judges the requests of {package} by their URL, so Host must be {url.Authority}.");
        return base.SendAsync(request, cancellationToken);
    }

    private bool Passes(Uri url)
    {
        try
        {
            return options.UrlFilter?.Invoke(package, url) != false;
        }
        catch (Exception e)
        {
            notices.Print(null, nameof(options.UrlFilter), $"refused a request of {package}, as {nameof(options.UrlFilter)} threw: {e}");
            return false;
        }
    }
}
