namespace ProcessLib.ReferenceHost;

/// <summary>The processes that one node boots with: those of <see cref="BuiltInPackages"/>, and the embedder's.</summary>
internal sealed class BuiltInProcesses(NodeOptions options)
{
    private HashSet<PackageId> _packages = [];

    public List<ProcessId> OfEmbedder { get; } = [];

    public bool HasPackage(PackageId id) => _packages.Contains(id);

    /// <summary>Gives those that are switched on. A package that was installed while one was off keeps its place.</summary>
    public List<ProcessDefinition> Define(Node node, List<PackageId> installed)
    {
        List<ProcessDefinition> own = [.. options.Processes?.Invoke(node).Where(process => IsOn(process.Id.Package)) ?? []];
        foreach (var process in own)
        {
            if (!process.Program.AllowsId(process.Id) || node.Kernel.Table.Find(process.Id) is not null || OfEmbedder.Contains(process.Id))
            {
                throw new NodeStartException(
                    $"In {nameof(NodeOptions.Processes)}, {process.Id} is not a valid id, is a service's, or comes twice. " +
                    "Give it another.");
            }

            OfEmbedder.Add(process.Id);
        }

        var ours = BuiltInPackages.All
            .Where(package => package.IsWanted(options) && IsOn(package.Id))
            .SelectMany(package => package.Processes.Select(process => process.Define(node, package.Id)));
        List<ProcessDefinition> all = [.. ours.ExceptBy(OfEmbedder, process => process.Id), .. own];
        _packages = [.. all.Select(process => process.Id.Package)];
        return all;

        bool IsOn(PackageId id) => !options.DisabledPackages.Contains(id.ToString()) && !installed.Contains(id);
    }
}
