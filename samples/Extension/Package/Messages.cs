using ProcessLib;

namespace Machine;

/// <summary>What the process asks its extension, which compiles this file too.</summary>
[Wire]
internal abstract record MachineRequest
{
    public sealed record Cores : MachineRequest;

    public sealed record SystemName : MachineRequest;
}
