using System.Text.RegularExpressions;

namespace ProcessLib.ReferenceHost;

/// <summary>The words that a console offers for the one being typed.</summary>
internal static partial class Completions
{
    public static List<string> Of(Node node, string line)
    {
        var words = Spaces().Split(UpToLastPipe().Replace(line, "").TrimStart());
        var processes = node.Kernel.Table.All.Select(entry => entry.Id.ToString());
        var candidates = words switch
        {
            [_] or ["alias", _] => new Aliases(node.Kernel.States.Get(TerminalProcess.Id)).Names.Concat(
                words.Length == 1 ? Scripts(node) : []),
            ["alias", _, _] => Scripts(node).Concat(BuiltInScripts.All.Select(script => script.Id.ToString())),
            ["help", _] => BuiltInScripts.All.Select(script => script.Name)
                .Concat(Scripts(node))
                .Concat(node.Installer.ListScripts().Select(script => script.Package.ToString())),
            ["cat" or "ls", _] or [.., ['/', ..]] => Paths(node, words[^1]),
            [.., var last] when last.IndexOf('@') is > 0 and var at => processes.Select(id => last[..(at + 1)] + id),
            ["m", ..] => processes.Select(id => $"{Address.OurNode}@{id}"),
            _ => processes,
        };
        return [.. candidates.Where(word => word.StartsWith(words[^1], StringComparison.Ordinal)).Distinct().Order(StringComparer.Ordinal)];
    }

    private static IEnumerable<string> Scripts(Node node) =>
        node.Installer.ListScripts().Select(script => script.ToString());

    /// <summary>What is in the folder that has been typed so far.</summary>
    private static IEnumerable<string> Paths(Node node, string typed)
    {
        var folder = typed.Length == 0 ? "/" : typed[..(typed.LastIndexOf('/') + 1)];
        return (node.Services.Find<VfsService>()?.TryList(folder) ?? []).Select(entry => folder + FileScripts.NameOf(entry));
    }

    [GeneratedRegex(@"^.*\|(\d+\s)?", RegexOptions.Singleline)]
    private static partial Regex UpToLastPipe();

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();
}
