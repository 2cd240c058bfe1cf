using ProcessLib.Vfs;

namespace ProcessLib.ReferenceHost;

/// <summary><c>help</c>, for the built-in scripts (SCR-12) and for those of packages.</summary>
internal static class HelpScript
{
    public static BuiltInScript Help { get; } =
        new("help [NAME]", "Describes the built-in commands, or one command, alias or script, or the scripts of package:publisher.", Run)
        {
            Entry = FileScripts.ReadsAll,
        };

    private static string Run(ProcessContext process, string arguments)
    {
        var name = arguments.Trim();
        if (name.Length == 0)
            return Overview(process);
        if (PackageId.TryParse(name, out var package) && PackageNames.IsId(package))
        {
            var scripts = ScriptLauncher.EntriesOf(process, package).OrderBy(script => script.Key, StringComparer.Ordinal);
            return string.Join('\n', scripts.Select(script => Describe(new(ScriptsFile.NameOf(script.Key), package), script.Value)));
        }

        return TextScripts.GetAliases(process).TryGetValue(name, out var id) || Aliases.TryParseScript(name, out id)
            ? Describe(id!, ScriptLauncher.EntryOf(process, id!))
            : throw new ScriptException($"No help found for command {name}");
    }

    private static string Describe(ProcessId script, ScriptEntry entry) =>
        BuiltInScripts.All.FirstOrDefault(builtIn => builtIn.Id == script)?.Help
        ?? $"{script}\n    {(entry.Help ?? $"Its entry in {ScriptsFile.Name} has no \"help\".").ReplaceLineEndings("\n    ")}";

    private static string Overview(ProcessContext process)
    {
        var packages = FileScripts.List(process, "/")
            .Select(folder => folder.Path)
            .Where(name => PackageId.TryParse(name, out var id) && id != process.Package && HasScripts(process, id))
            .Order(StringComparer.Ordinal)
            .ToList();
        return string.Join('\n', BuiltInScripts.All.OrderBy(script => script.Name, StringComparer.Ordinal).Select(script => script.Help))
            + "\n\nA package's script is name:package:publisher. In a |N b, the output of a, due within N seconds (5), ends b's arguments."
            + string.Concat(packages.Select(package => $"\nFor the scripts of {package}, type: help {package}"));
    }

    private static bool HasScripts(ProcessContext process, PackageId package)
    {
        try
        {
            return PackageNames.IsId(package) && process.Vfs.File(ScriptLauncher.ListingOf(package)).Exists();
        }
        catch (VfsException)
        {
            // One package's broken drive must not take the help away.
            return false;
        }
    }
}
