using System.Globalization;

namespace ProcessLib.ReferenceHost;

/// <summary>Starts a process's children (SPN-1 to SPN-5), on the parent's thread.</summary>
internal sealed class Spawner(Kernel kernel)
{
    public ProcessId? Spawn(ProcessInstance parent, SpawnOptions options, out SpawnError error)
    {
        var name = options.Name ?? parent.Pending.NewId().ToString(CultureInfo.InvariantCulture);
        var id = new ProcessId(name, parent.Address.Package, default);
        if (!parent.Entry.Definition!.Program.AllowsId(id))
            throw new ProcessFailedException($"It tried to spawn '{name}'. A process's name has only lower-case letters, digits and '-'.");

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
        if (kernel.Supervisor.TryAdd(definition, parent.Stopping) is not { } child)
            return null;
        kernel.Supervisor.Run(child);
        return id;
    }

    private ProcessProgram? Load(ProcessInstance parent, string path)
    {
        if (parent.CallUnseen(ProgramFiles.ReadRequest(path))?.Blob is not { } file)
            return null;
        try
        {
            return kernel.LoadProgram(path, file.Bytes);
        }
        catch (InvalidComponentException e)
        {
            kernel.Printer.Print(SystemProcesses.Kernel, 0, $"{parent.Address} could not spawn: {e.Message}");
            return null;
        }
        finally
        {
            // An embedder's loader may keep the bytes.
            if (kernel.Options.ProgramLoader is null)
                BlobLoan.Release(file, BlobLoan.Holder.Receiver);
        }
    }
}
