using System.Globalization;

namespace ProcessLib.ReferenceHost;

/// <summary>Starts a process's children (SPN-1 to SPN-5), on the parent's thread.</summary>
internal sealed class Spawner(Kernel kernel)
{
    // The node keeps a child's name in many places, and makes its grants under a lock that every start waits for.
    private const int LongestName = 255;
    private const int MostGrants = 1000;

    private readonly Lock _gate = new();

    public ProcessId? Spawn(ProcessInstance parent, SpawnOptions options, out SpawnError error)
    {
        var name = options.Name ?? parent.Pending.NewId().ToString(CultureInfo.InvariantCulture);
        if (name.Length > LongestName || options.Grants.Count > MostGrants)
            throw new ProcessFailedException(
                $"It tried to spawn a child with a name of over {LongestName} characters, or with over {MostGrants} grants.");
        var id = new ProcessId(name, parent.Address.Package, default);
        if (!parent.Entry.Definition!.Program.AllowsId(id))
            throw new ProcessFailedException($"It tried to spawn '{name}'. A process's name has only lower-case letters, digits and '-'.");

        parent.Delay(parent.Account.PrintWait);
        error = SpawnError.NameTaken;
        if (kernel.Table.Find(id) is not null)
            return null;

        error = SpawnError.NoFileAtPath;
        if (Load(parent, options.WasmPath) is not { } program)
            return null;

        error = SpawnError.NameTaken;
        var definition = new ProcessDefinition(id, program)
        {
            WasmPath = options.WasmPath,
            WitVersion = parent.Entry.Definition.WitVersion,
            OnExit = options.OnExit,
            IsPublic = options.IsPublic,
            Capabilities = [.. parent.Entry.Vouch(options.Capabilities), Capability.Messaging(parent.Address)],
            Grants = [.. options.Grants, new CapabilityGrant(parent.Entry.Id)],
        };
        if (definition.Capabilities.Sum(CapabilitySet.SizeOf) > kernel.Limits.MaxCapabilityBytes)
            throw new ProcessFailedException(
                $"The capabilities for its child exceed {nameof(NodeLimits.MaxCapabilityBytes)}. Give it fewer.");
        if (TryAdd(definition, parent.Account, parent.Stopping) is not { } child)
            return null;
        kernel.Supervisor.Run(child);
        return id;
    }

    private ProcessEntry? TryAdd(ProcessDefinition child, Account account, CancellationToken cancellationToken)
    {
        var package = child.Id.Package;
        lock (_gate)
        {
            // Services bound what each process has queued, so a parent must not get more room by having its children end.
            var count = account.Processes + kernel.Services.CountDeparted(package);
            var isOverBudget = count >= account.Budget.MaxProcesses;
            if (isOverBudget || count >= kernel.Limits.MaxPackageProcesses)
            {
                var limit = isOverBudget ? "Budget.MaxProcesses" : nameof(NodeLimits.MaxPackageProcesses);
                throw new ProcessFailedException($"It tried to spawn more processes than {limit} allows {package}. Let some end first.")
                {
                    IsOverBudget = isOverBudget,
                };
            }

            try
            {
                return kernel.Supervisor.TryAdd(child, cancellationToken);
            }
            catch (InvalidOperationException e)
            {
                throw new ProcessFailedException(e.Message, e);
            }
        }
    }

    private ProcessProgram? Load(ProcessInstance parent, string path)
    {
        try
        {
            return kernel.Programs.Find(path, request => parent.Messaging.CallUnseen(request)?.Blob);
        }
        catch (InvalidComponentException e)
        {
            kernel.Printer.Print(SystemProcesses.Kernel, 0, $"{parent.Address} could not spawn: {e.Message}");
            return null;
        }
    }
}
