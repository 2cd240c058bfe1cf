using ProcessLib.Generated;
using ProcessLib.Http;

namespace ProcessLib;

/// <summary>Contracts over HTTP, as a Rust hyperapp serves its <c>http</c> methods.</summary>
public static class ContractExtensions
{
    /// <summary>
    /// Lets web clients call the methods marked <see cref="HttpAttribute"/>, and the unmarked ones by <c>POST /api</c>.
    /// They need the node's login, unless <see cref="WebExtensions.MapCalls"/> opens their path.
    /// </summary>
    [RequiresService("http-server:distro:sys")]
    public static ServedContract<T> AllowHttp<T>(this ServedContract<T> contract)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(contract);
        foreach (var (method, handler) in contract.Methods)
        {
            // Never any method: a link could then run one that has no parameters.
            if (method.HttpMethod is not null || !method.IsMarked)
                handler.AllowHttp(method.HttpMethod ?? "POST", method.HttpPath);
        }

        return contract;
    }

    /// <summary>
    /// Gives a client that calls a contract over HTTP. A status outside 2xx throws <see cref="HttpRequestException"/>, with the
    /// server's reason.
    /// </summary>
    /// <typeparam name="T">An interface marked <see cref="ContractAttribute"/>, or one from an API file.</typeparam>
    /// <param name="http">Sends the calls. It must carry the node's login, unless the paths are open to all.</param>
    /// <param name="url">The process's root: <c>http://localhost:8080/todo:todo:you.os</c>, or its path if the client has a base.</param>
    /// <param name="path">Gives the path to call from the one that a method declares, for a package that binds another.</param>
    public static T Client<[Contract] T>(this HttpClient http, string url, Func<string, string>? path = null)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(http);
        ArgumentNullException.ThrowIfNull(url);
        return ContractRegistry.Client<T>(new HttpContractChannel(http, url, path));
    }
}
