namespace ProcessLib.Build;

/// <summary>What the targets ask for. They write it as a file of <c>key=value</c> lines, which no shell has to quote.</summary>
internal sealed class BuildRequest(IEnumerable<string> lines)
{
    private readonly ILookup<string, string> _values = lines.Select(line => line.Split('=', 2)).ToLookup(pair => pair[0], pair => pair[1]);

    /// <summary>The program's assembly.</summary>
    public string Program => _values["program"].Single();

    public string ProgramName => Path.GetFileNameWithoutExtension(Program);

    /// <summary>The component to write. Its folder is the build's to use.</summary>
    public string Output => _values["output"].Single();

    /// <summary>The assemblies that the program needs beyond the framework.</summary>
    public IEnumerable<string> References => _values["reference"];

    /// <summary>NuGet's record of the project's packages.</summary>
    public string Assets => _values["assets"].Single();

    /// <summary>The files that came from a package, with its id.</summary>
    public IEnumerable<(string Id, string Path)> PackageFiles => Pairs("package");

    /// <summary>Translations, each in a folder that is named for its culture.</summary>
    public IEnumerable<string> Satellites => _values["satellite"];

    /// <summary>The project's <c>TrimMode</c>, in lower case. It is empty if that is not set.</summary>
    public string TrimMode => _values["trimmode"].Single().ToLowerInvariant();

    /// <summary>What the project would put in its <c>runtimeconfig.json</c>, as for <c>InvariantGlobalization</c>.</summary>
    public IEnumerable<(string Name, string Value)> Options => Pairs("option");

    /// <summary>The names of assemblies to keep whole.</summary>
    public IEnumerable<string> Roots => _values["root"];

    /// <summary>Trimmer descriptor files, which name more to keep.</summary>
    public IEnumerable<string> Descriptors => _values["descriptor"];

    /// <summary>The project's <c>NoWarn</c> codes.</summary>
    public IEnumerable<string> NoWarn => _values["nowarn"];

    private IEnumerable<(string, string)> Pairs(string key) =>
        _values[key].Select(value => value.Split('=', 2)).Select(pair => (pair[0], pair[1]));
}
