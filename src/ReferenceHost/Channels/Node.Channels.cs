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
        if (Kernel.Supervisor.TryAdd(DefineChannelBroker()) is { } entry)
            Kernel.Supervisor.Run(entry);
        return ChannelBroker.Id.At(Name);
    }

    internal ProcessDefinition DefineChannelBroker() =>
        new(ChannelBroker.Id, ProcessProgram.InProcess(process => ChannelBroker.RunWith(process, Policy.MayConnect)))
        {
            OnExit = OnExit.Restart,
            Grants = [new CapabilityGrant(SystemProcesses.Timer, Capability.MessagingParams)],
        };
}
