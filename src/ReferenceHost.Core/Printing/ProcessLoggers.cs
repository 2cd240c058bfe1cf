using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// Gives each process a category below the node's. A factory keeps a logger for ever, and guests name their children, so past a
/// bound a process shares its package's.
/// </summary>
internal sealed class ProcessLoggers(ILoggerFactory factory)
{
    public const string NodeCategory = "ProcessLib.ReferenceHost.Node";

    private const int MaxPackages = 10_000;
    private const int MaxNames = 32;
    private const int LongestName = 64;

    private readonly Dictionary<PackageId, HashSet<string>> _names = [];

    public bool IsOff { get; } = factory is NullLoggerFactory;

    public ILogger Node { get; } = factory.CreateLogger(NodeCategory);

    public ILogger Of(ProcessId process) => IsOff ? Node : factory.CreateLogger(CategoryOf(process));

    // With dots, as a key of configuration cannot have a colon.
    private string CategoryOf(ProcessId process)
    {
        var package = process.Package;
        lock (_names)
        {
            if (!_names.TryGetValue(package, out var names))
            {
                if (_names.Count >= MaxPackages)
                    return NodeCategory;
                _names[package] = names = [];
            }

            // A script, or a child with no name, has a new number each time.
            var name = process.Name;
            if (names.Count < MaxNames && name.Length <= LongestName && !name.All(char.IsAsciiDigit) && name.All(IsPlain))
                names.Add(name);
            var category = $"{NodeCategory}.{Plain(package.Name)}.{string.Join('.', package.Publisher.Split('.').Select(Plain))}";
            return names.Contains(name) ? $"{category}.{name}" : category;
        }
    }

    private static bool IsPlain(char c) => char.IsAsciiLetterOrDigit(c) || c is '-' or '_';

    private static string Plain(string part) => string.Concat(part.Select(c => IsPlain(c) ? c : '_'));
}
