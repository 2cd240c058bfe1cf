namespace ProcessLib.ReferenceHost;

/// <summary>The kernel's commands before Kinode 0.10. Their shapes are today's, but they carry ids and capabilities.</summary>
internal sealed class KernelBodies(Dialect dialect) : ServiceBodies
{
    protected override byte[]? Ask(Request request)
    {
        KernelCommand? command = Json.Deserialize<KernelCommand>(request.Body.Span) switch
        {
            KernelCommand.InitializeProcess start => start with
            {
                OnExit = new Translation(dialect, start.Id.At(request.Target.Node), held: () => []).Outward(start.OnExit),
                InitialCapabilities = Current(start.InitialCapabilities, start.Id),
            },
            KernelCommand.RunProcess(var id) => new KernelCommand.RunProcess(KinodeNames.Current(id)),
            KernelCommand.KillProcess(var id) => new KernelCommand.KillProcess(KinodeNames.Current(id)),
            KernelCommand.GrantCapabilities(var id, var granted) => new KernelCommand.GrantCapabilities(
                KinodeNames.Current(id),
                Current(granted, id)),
            KernelCommand.DropCapabilities(var id, var dropped) => new KernelCommand.DropCapabilities(
                KinodeNames.Current(id),
                Current(dropped, id)),
            KernelCommand.Debug(KernelQuery.Process(var id)) => new KernelCommand.Debug(new KernelQuery.Process(KinodeNames.Current(id))),
            KernelCommand.Debug(KernelQuery.HasCap(var id, var capability)) => new KernelCommand.Debug(
                new KernelQuery.HasCap(KinodeNames.Current(id), KinodeCapabilities.Current(capability, id.Package))),
            _ => null,
        };
        return command is null ? null : Json.Serialize(command);
    }

    protected override byte[]? Answer(IncomingResponse response, ReadOnlyMemory<byte> asked)
    {
        KernelResponse? answer = Json.Deserialize<KernelResponse>(response.Body.Span) switch
        {
            KernelResponse.KilledProcess(var id) => new KernelResponse.KilledProcess(KinodeNames.Early(id)),
            KernelResponse.Debug(KernelAnswer.Process({ } info)) => new KernelResponse.Debug(new KernelAnswer.Process(Early(info))),
            KernelResponse.Debug(KernelAnswer.ProcessMap(var all)) => new KernelResponse.Debug(
                new KernelAnswer.ProcessMap(
                    all.DistinctBy(row => KinodeNames.Early(row.Key))
                        .ToDictionary(row => KinodeNames.Early(row.Key), row => Early(row.Value)))),
            _ => null,
        };
        return answer is null ? null : Json.Serialize(answer);
    }

    private static List<Capability> Current(IEnumerable<Capability> capabilities, ProcessId holder) =>
        [.. capabilities.Select(capability => KinodeCapabilities.Current(capability, holder.Package))];

    private ProcessInfo Early(ProcessInfo info) =>
        info with
        {
            Capabilities = [.. info.Capabilities.Select(capability => KinodeCapabilities.Early(capability, dialect))],
        };
}
