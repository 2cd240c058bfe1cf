using System.Diagnostics.CodeAnalysis;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Cors.Infrastructure;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using ProcessLib;
using ProcessLib.ReferenceHost;

namespace Microsoft.AspNetCore.Builder;

/// <summary>Serves a node's packages from an ASP.NET Core program's own server.</summary>
public static class ProcessNodeEndpointRouteBuilderExtensions
{
    /// <summary>
    /// Serves packages' routes, pages and WebSockets at <c>PREFIX/PROCESS-ID/…</c>, through the program's pipeline. Handlers see who the
    /// user is but no credential, and pages run in a sandbox. The node's login, its RPC endpoint and its system packages are not served.
    /// </summary>
    /// <param name="endpoints">The program, or a group of its routes.</param>
    /// <param name="prefix">Where to serve them, such as <c>/plugins</c>.</param>
    /// <param name="options">Who may reach which package, and what passes between them.</param>
    /// <returns>The endpoints, for <c>RequireAuthorization</c> and the like.</returns>
    /// <exception cref="InvalidOperationException">The program has no node.</exception>
    public static IEndpointConventionBuilder MapProcessNode(
        this IEndpointRouteBuilder endpoints, [StringSyntax("Route")] string prefix, ProcessNodeEndpointOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(endpoints);
        ArgumentNullException.ThrowIfNull(prefix);
        var mount = MountFor(endpoints.ServiceProvider, options ?? new());
        const string Plain = $"/{{**{Mount.PathValue}}}";
        const string WithPass = $"/~{{{Mount.PassValue}}}{Plain}";
        var group = endpoints.MapGroup(prefix);
        group.Map(Plain, mount.ServeAsync);
        group.Map(WithPass, mount.ServeAsync).WithMetadata(new ProgramAccess.JudgedByPass()).Finally(endpoint =>
        {
            var filtered = endpoint.RequestDelegate!;
            endpoint.RequestDelegate = http => PassEndpoint.RedeemAsync(mount, http, filtered);
        });

        // Answered before the program's CORS middleware, which would refuse a sandbox's origin.
        group.MapMethods(WithPass, [HttpMethods.Options], PassEndpoint.PreflightAsync).ShortCircuit().Finally(endpoint =>
        {
            foreach (var guard in endpoint.Metadata.Where(item => item is IAuthorizeData or ICorsMetadata or IHttpMethodMetadata).ToList())
                endpoint.Metadata.Remove(guard);
            endpoint.Metadata.Add(new HttpMethodMetadata([HttpMethods.Options]));
            endpoint.RequestDelegate = PassEndpoint.PreflightAsync;
        });
        return group;
    }

    private static Mount MountFor(IServiceProvider services, ProcessNodeEndpointOptions options)
    {
        if (options.PageLifetime <= TimeSpan.Zero || options.PageLifetime > TimeSpan.FromDays(365))
            throw new ArgumentOutOfRangeException(nameof(options), "Make PageLifetime more than zero, and at most a year.");
        var hosted = options.Node is null ? services.GetService<HostedNode>() : null;
        var node = hosted is not null ? null : options.Node ?? services.GetService<Node>() ?? throw new InvalidOperationException(
            "MapProcessNode has no node to serve. Call AddProcessNode on the program's services, or set the options' Node.");
        return new Mount(options, FindServer, services.GetService<IHostApplicationLifetime>()?.ApplicationStopping ?? default);

        ServerParts FindServer() => (node ?? hosted!.Node).Services.Find<HttpServerService>()?.Parts ?? throw new InvalidOperationException(
            $"MapProcessNode needs the node's own {SystemProcesses.HttpServer}, which its options leave out or replace.");
    }
}
