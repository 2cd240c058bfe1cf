using System.Text.Json;

namespace ProcessLib.ReferenceHost;

/// <summary><c>kernel:distro:sys</c>: the kernel's commands (KRN-1 to KRN-10).</summary>
internal sealed class KernelService(Kernel kernel, Action shutDown) : NodeService(SystemProcesses.Kernel)
{
    private const string NoRevoke = "no-revoke";

    // Grants have no response, so a sender relies on their having been made before its next message to anyone.
    public override bool FinishesEveryRequest => true;

    public override bool RunsOnSender => true;

    public override bool MayMessageAll => true;

    protected internal override async ValueTask HandleAsync(ServiceRequest request, CancellationToken cancellationToken)
    {
        KernelCommand command;
        try
        {
            command = Json.Deserialize<KernelCommand>(request.Body.Span);
        }
        catch (JsonException e)
        {
            Context.Print($"ignored a request from {request.Source}, which is not a kernel command: {e.Message}");
            return;
        }

        // Compiling can take seconds.
        await Context.MoveToOwnThread(command is KernelCommand.InitializeProcess);
        var response = command is KernelCommand.InitializeProcess initialize ? Initialize(initialize, request) : Apply(command, request);
        if (response is not null)
            request.Respond(new Response(Json.Serialize(response)));
    }

    private KernelResponse? Apply(KernelCommand command, ServiceRequest request)
    {
        switch (command)
        {
            case KernelCommand.RunProcess run:
                if (kernel.Table.FindLive(run.Id) is not { Definition: not null } entry)
                    return new KernelResponse.RunProcessError();
                kernel.Supervisor.Run(entry);
                return new KernelResponse.StartedProcess();
            case KernelCommand.KillProcess kill:
                return kernel.Supervisor.Kill(kill.Id, revoke: request.Metadata != NoRevoke)
                    ? new KernelResponse.KilledProcess(kill.Id)
                    : null;
            case KernelCommand.GrantCapabilities grant:
                Context.Grant(grant.Target.At(kernel.NodeName), grant.Capabilities);
                break;
            case KernelCommand.DropCapabilities drop when kernel.Table.Find(drop.Target) is { } holder:
                kernel.Ledger.Drop(holder, drop.Capabilities);
                break;
            case KernelCommand.SetOnExit set when kernel.Table.Find(set.Target) is { } target:
                kernel.Supervisor.SetOnExit(target, set.OnExit);
                break;
            case KernelCommand.Debug debug:
                return new KernelResponse.Debug(Answer(debug.Query));
            case KernelCommand.Booted or KernelCommand.Shutdown when request.Source != kernel.Host.Address:
                Context.Print($"ignored \"{command.GetType().Name}\" from {request.Source}: only the host may send it.");
                break;
            case KernelCommand.Booted:
                foreach (var process in kernel.Table.All)
                    kernel.Supervisor.Run(process);
                break;
            case KernelCommand.Shutdown:
                shutDown();
                break;
        }

        return null;
    }

    private KernelAnswer Answer(KernelQuery query) => query switch
    {
        KernelQuery.Process one => new KernelAnswer.Process(kernel.Table.FindLive(one.Id)?.Describe()),
        KernelQuery.HasCap has => new KernelAnswer.HasCap(kernel.Table.FindLive(has.On)?.Holds(has.Cap)),
        _ => new KernelAnswer.ProcessMap(kernel.Table.Describe()),
    };

    private KernelResponse Initialize(KernelCommand.InitializeProcess command, ServiceRequest request)
    {
        string? problem;
        try
        {
            problem = TryInitialize(command, request);
        }
        catch (Exception e) when (e is InvalidComponentException or InvalidOperationException or StorageException)
        {
            problem = e.Message;
        }

        if (problem is null)
            return new KernelResponse.InitializedProcess();
        Context.Print($"could not initialize {command.Id} for {request.Source}: {problem}");
        return new KernelResponse.InitializeProcessError();
    }

    private string? TryInitialize(KernelCommand.InitializeProcess command, ServiceRequest request)
    {
        if (request.Blob is not { } wasm)
            return "the request has no blob. Put the component there.";
        var program = kernel.Programs.Load(command.WasmPath, wasm.Bytes);
        if (!program.AllowsId(command.Id))
            return "an id has only lower-case letters, digits and '-', and also '.' in the publisher.";
        var definition = new ProcessDefinition(command.Id, program)
        {
            WasmPath = command.WasmPath,
            WitVersion = command.WitVersion,
            OnExit = command.OnExit,
            IsPublic = command.IsPublic,
            Capabilities = kernel.Table.Find(request.Source)?.Vouch(command.InitialCapabilities) ?? [],
            Grants = [new CapabilityGrant(request.Source.Process)],
        };
        return kernel.Supervisor.TryAdd(definition) is null ? "the id is in use. Kill that process first." : null;
    }
}
