namespace ProcessLib.ReferenceHost;

/// <summary>The one place where a node is assembled: what it comes with, in the order in which it starts.</summary>
internal static class BuiltIns
{
    public static IEnumerable<NodeService> Services(Node node)
    {
        yield return new KernelService(shutDown: () => _ = Task.Run(() => node.DisposeAsync().AsTask()));
        yield return new StateService();
        yield return new TimerService();
        yield return new VfsService();
        yield return new KeyValueService();
        yield return new SqliteService();
        yield return new NetService(node.Kernel.Options.Net);
        yield return new EthService(node.Kernel.Options.Eth);
        yield return new HttpServerService(node.Kernel.Options.Http);
        yield return new HttpClientService(node.Kernel.Options.HttpClient);
    }

    /// <summary>In-process processes that are registered at boot. A stored process of the same id takes the place of one.</summary>
    public static IEnumerable<ProcessDefinition> Processes(Node node) =>
        node.Installer.BuiltIn.SelectMany(package => package.Processes.Select(process => process.Define(node, package.Id)));

    /// <summary>The program of a built-in package's file, or null for any other file.</summary>
    public static ProcessProgram? Program(string path, ReadOnlyMemory<byte> file) => BuiltInScripts.Find(path, file);

    /// <summary>The folder on disk of a process's <c>tmp</c> drive, or null if the node has none.</summary>
    public static string? TempDirectory(Node node, ProcessId process) =>
        node.Kernel.Services.Find<VfsService>()?.TempFolder(process.Package);
}
