using ProcessLib.Channels;

namespace ProcessLib.ReferenceHost;

public sealed partial class Node
{
    /// <summary>
    /// Starts the broker that apps with channels need, in-process, unless the node has one. As with <see cref="StartProcess"/>,
    /// call it again after a reboot.
    /// </summary>
    public Address StartChannelBroker()
    {
        var program = ProcessProgram.InProcess(process => ChannelBroker.RunWith(process, Policy.MayConnect));
        var definition = new ProcessDefinition(ChannelBroker.Id, program)
        {
            OnExit = OnExit.Restart,
            Grants = [new CapabilityGrant(SystemProcesses.Timer, Capability.MessagingParams)],
        };
        if (Kernel.Supervisor.TryAdd(definition) is { } entry)
            Kernel.Supervisor.Run(entry);
        return ChannelBroker.Id.At(Name);
    }
}
