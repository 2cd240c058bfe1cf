using System.Collections.Concurrent;
using ProcessLib.Vfs;

namespace ProcessLib.ReferenceHost;

/// <summary>Brings the stored process table back (EXIT-8).</summary>
internal sealed class StoredProcesses(Kernel kernel, SqliteNodeStore store)
{
    /// <summary>Registers the processes that restart, and <paramref name="builtIn"/> ones, before it runs any.</summary>
    public async Task RestoreAsync(IReadOnlyList<ProcessDefinition> builtIn, CancellationToken cancellationToken)
    {
        var toReload = new List<StoredProcess>();
        var departed = new List<ProcessEntry>();
        var stored = store.LoadCapabilities();
        foreach (var row in store.LoadProcesses().Where(row => !kernel.Holds.IsStopped(row.Id.Package)))
        {
            var address = row.Id.At(kernel.NodeName);
            if (row is { WasmPath: not null, OnExit.Kind: OnExitKind.Restart })
            {
                toReload.Add(row);
            }
            else if (!builtIn.Any(definition => definition.Id == row.Id))
            {
                var fence = row.WasmPath is null ? null : kernel.Supervisor.FenceOf?.Invoke(row.Id.Package);
                var entry = new ProcessEntry(address, null, row.IsPublic) { OnExit = row.OnExit, Fence = fence };
                foreach (var capability in stored[row.Id].Where(capability => fence?.MayHold(capability) != false))
                    entry.Capabilities.Add(capability);
                departed.Add(entry);

                // The embedder adds its own processes again after each boot, so what they issued stays good.
                store.RemoveProcess(address, revoke: row.WasmPath is not null);
            }
        }

        var returning = await ReloadAllAsync(toReload, cancellationToken).ConfigureAwait(false);
        stored = store.LoadCapabilities();

        // The built-in ones go first, so that a node with no room for all still has its terminal.
        var added = builtIn
            .ExceptBy(returning.Select(definition => definition.Id), definition => definition.Id)
            .Concat(returning)
            .Select(TryAdd)
            .OfType<ProcessEntry>()
            .ToList();
        foreach (var entry in kernel.Table.All)
            kernel.Ledger.Restore(entry, stored[entry.Id]);

        // A grant to a process that was registered later had no recipient the first time.
        foreach (var entry in added)
            kernel.Supervisor.MakeGrants(entry, entry.Definition!.Grants);
        foreach (var entry in added)
            kernel.Supervisor.Run(entry);
        foreach (var entry in departed)
            await SendOnExitRequestsAsync(entry, cancellationToken).ConfigureAwait(false);
    }

    private ProcessEntry? TryAdd(ProcessDefinition definition)
    {
        try
        {
            return kernel.Supervisor.TryAdd(definition);
        }
        catch (InvalidOperationException e) when (e is not ObjectDisposedException)
        {
            // Its row stays, for a boot with a higher limit.
            kernel.Printer.Print(SystemProcesses.Kernel, 0, e.Message);
            return null;
        }
    }

    /// <summary>Compiles different files side by side, and keeps the order of the rows.</summary>
    private async Task<List<ProcessDefinition>> ReloadAllAsync(List<StoredProcess> rows, CancellationToken cancellationToken)
    {
        var definitions = new ProcessDefinition?[rows.Count];
        var files = new ConcurrentQueue<IEnumerable<(int Index, StoredProcess Row)>>(rows.Index().GroupBy(each => each.Item.WasmPath));
        var workers = Enumerable.Range(0, Math.Min(files.Count, kernel.Limits.MaxCompiles)).Select(_ => WorkAsync());
        await Task.WhenAll(workers).ConfigureAwait(false);
        return [.. definitions.OfType<ProcessDefinition>()];

        async Task WorkAsync()
        {
            while (files.TryDequeue(out var sameFile))
            {
                foreach (var (index, row) in sameFile)
                    definitions[index] = await ReloadAsync(row, cancellationToken).ConfigureAwait(false);
            }
        }
    }

    private async Task<ProcessDefinition?> ReloadAsync(StoredProcess row, CancellationToken cancellationToken)
    {
        try
        {
            var response = await kernel.Host.CallAsync(VfsPrograms.ReadRequest(row.WasmPath!), cancellationToken).ConfigureAwait(false);
            if (response.Blob is not { } file)
            {
                // A file that is there may be readable at a later boot.
                if (Json.TryDeserialize<VfsResponse>(response.Body.Span, out var answer)
                    && answer is VfsResponse.Err { Error: VfsError.IOError failure } && !VfsException.IsNotFound(failure.Message))
                {
                    throw new InvalidComponentException($"Cannot read {row.WasmPath}: {failure.Message}");
                }

                kernel.Printer.Print(SystemProcesses.Kernel, 0, $"forgot {row.Id}: {row.WasmPath} is gone. Install its package again.");
                store.RemoveProcess(row.Id.At(kernel.NodeName), revoke: true);
                return null;
            }

            var program = await kernel.Scheduler.RunAsync("loader", () => kernel.Programs.Load(row.WasmPath!, file.Bytes))
                .ConfigureAwait(false);
            if (!program.AllowsId(row.Id))
                throw new InvalidComponentException("A process's name has only lower-case letters, digits and '-'.");
            return new ProcessDefinition(row.Id, program)
            {
                WasmPath = row.WasmPath,
                WitVersion = row.WitVersion,
                OnExit = row.OnExit,
                IsPublic = row.IsPublic,
            };
        }
        catch (Exception e) when (e is InvalidComponentException or SendException)
        {
            // The row stays, so that a later boot can try again.
            kernel.Printer.Print(SystemProcesses.Kernel, 0, $"could not start {row.Id}: {e.Message}");
            return null;
        }
    }

    private async Task SendOnExitRequestsAsync(ProcessEntry process, CancellationToken cancellationToken)
    {
        foreach (var request in process.OnExit.Requests)
        {
            var envelope = kernel.Supervisor.OnExitRequest(process, request);
            if (envelope.Target.Node == kernel.NodeName && process.MayMessage(envelope.Target) && process.Fence?.Stops(envelope) != true)
                await kernel.Dispatcher.InjectAsync(envelope, cancellationToken).ConfigureAwait(false);
        }
    }
}
