using Microsoft.CodeAnalysis;
using ProcessLib.Generators.Declarations;

namespace ProcessLib.Generators.Channels;

/// <summary>Declares the messages of a package's interface files, and the environment of a project's <c>app.spec.json</c>.</summary>
internal static class ChannelGeneration
{
    public const string Channels = "global::ProcessLib.Channels.";

    public static bool IsReferencedBy(Compilation compilation) =>
        compilation.GetTypeByMetadataName("ProcessLib.Channels.AppSpec") is not null;

    public static string Pascal(string name) => Naming.Apply(NamingStyle.Pascal, name.Replace('/', '_'));

    public static DeclaredTypes Run(
        IReadOnlyList<ApiFile> interfaceFiles,
        IReadOnlyList<ApiFile> specFiles,
        string rootNamespace,
        bool hasChannels)
    {
        // The package's other projects, such as its scripts, have no use for the messages.
        if (!hasChannels)
            return new(
                [],
                [
                    .. specFiles.Select(file =>
                        file.Report(
                            ChannelRules.NoPackage,
                            default,
                            "The project has an app.spec.json. Add a reference to the package ProcessLib.Channels.")),
                ]);

        var diagnostics = new List<Diagnostic>();
        var interfaces = new List<(InterfaceFile Interface, string Path)>();
        foreach (var file in interfaceFiles)
        {
            if (SpecValue.Open(file, "interface/v0", "{\"messages\": []}", diagnostics) is not var (nameField, spec)
                || nameField.Identifier() is not { } name)
                continue;
            var read = new InterfaceFile(name, spec, rootNamespace);
            if (interfaces.Find(other => other.Interface.Namespace.Equals(read.Namespace, StringComparison.OrdinalIgnoreCase)).Path is
                { } first)
                nameField.Report($"'{name}' is also defined in {first}. Rename or remove one.");
            else
                interfaces.Add((read, file.Path));
        }

        var sources = interfaces.ConvertAll(read => read.Interface.Emit());
        if (specFiles.Count > 0
            && SpecValue.Open(specFiles[0], "app/v0", "{\"depends\": [], \"provides\": []}", diagnostics) is var (appField, appSpec))
            sources.Add(AppSpecFile.Emit(appField.Name() ?? "app", appSpec, interfaces.Select(read => read.Interface), rootNamespace));
        return new(sources, diagnostics);
    }
}
