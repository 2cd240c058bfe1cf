using System.Text;
using ProcessLib.Http;

namespace ProcessLib.Kit;

/// <summary>Asks a running node's kernel whether the RPC endpoint and a process may message each other (RPC-3).</summary>
internal static class Reachability
{
    /// <summary>Describes a process of the node, or gives null if it has none of that id.</summary>
    /// <exception cref="KitException">The kernel did not say.</exception>
    public static async Task<ProcessInfo?> GetProcessAsync(this NodeClient node, ProcessId id, CancellationToken stopping)
    {
        var query = Json.Serialize<KernelCommand>(new KernelCommand.Debug(new KernelQuery.Process(id)));
        var reply = await node.CallAsync(
            new RpcMessage(SystemProcesses.Kernel.ToString()) { Body = Encoding.UTF8.GetString(query) },
            NodeClient.DefaultTimeout,
            stopping);
        return Json.TryDeserialize<KernelResponse>(reply.Body.Span, out var response)
            && response is KernelResponse.Debug(KernelAnswer.Process(var info))
            ? info
            : throw new KitException($"The kernel of the node at {node.Url} did not describe {id}.");
    }

    /// <summary>Gives the cause and its fix, or null if there is none or the node does not say.</summary>
    public static async Task<string?> FindObstacleAsync(this NodeClient node, ProcessId id, bool isToAnswer, CancellationToken stopping)
    {
        var serverId = SystemProcesses.HttpServer;
        try
        {
            if (await node.GetProcessAsync(id, stopping) is not { } process)
                return "it is not running. Check the id, and install its package with `pkit start-package`.";

            // A service has rights that its list of capabilities does not show.
            if (IsService(id, process) || await node.GetProcessAsync(serverId, stopping) is not { } server)
                return null;
            if (!process.IsPublic && !MayMessage(server, id))
                return $"it is private. Add \"{serverId}\" to \"grant_capabilities\" in its manifest, or set \"public\": true.";
            return isToAnswer && !server.IsPublic && !MayMessage(process, serverId)
                ? $"it has the request, but may not answer the HTTP server. Add \"{serverId}\" to \"request_capabilities\" in its manifest."
                : null;
        }
        catch (KitException)
        {
            return null;
        }
    }

    private static bool IsService(ProcessId id, ProcessInfo process) =>
        id.Package == SystemProcesses.Kernel.Package || process is { WasmPath: "", WitVersion: null };

    private static bool MayMessage(ProcessInfo holder, ProcessId target) =>
        holder.Capabilities.Any(capability => capability.Issuer.Process == target && capability.Params == Capability.MessagingParams);
}
