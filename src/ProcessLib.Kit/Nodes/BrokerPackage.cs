using ProcessLib.Channels;

namespace ProcessLib.Kit;

/// <summary>The channel broker, which pkit carries. A node that has one keeps it, since a new one would close every channel.</summary>
internal static class BrokerPackage
{
    public static async Task InstallIfNeededAsync(Node node, Package app, CancellationToken stopping)
    {
        if (app.NeedsBroker && !node.GetProcesses().ContainsKey(ChannelBroker.Id))
            await node.InstallAsync(Load(), stopping);
    }

    public static async Task InstallIfNeededAsync(NodeClient node, Package app, CancellationToken stopping)
    {
        if (app.NeedsBroker && await node.GetProcessAsync(ChannelBroker.Id, stopping) is null)
            await node.InstallAsync(Load(), new InstallOptions(), stopping);
    }

    private static Package Load() => Package.Load(Path.Combine(AppContext.BaseDirectory, "channels"));
}
