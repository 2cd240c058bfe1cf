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

    /// <summary>Whether the project has set <c>CompileComponent</c>.</summary>
    public bool IsCompiled => bool.TryParse(Setting("compile"), out var value) && value;

    /// <summary>The folder of LLVM's programs, if the project names one.</summary>
    public string? LlvmPath => Setting("llvm") is { } path ? Path.GetFullPath(path) : null;

    public string? EmscriptenSysroot => Setting("sysroot") is { } path ? Path.GetFullPath(path) : null;

    private string? Setting(string key) => _values[key].LastOrDefault(value => value.Length > 0);

    private IEnumerable<(string, string)> Pairs(string key) =>
        _values[key].Select(value => value.Split('=', 2)).Select(pair => (pair[0], pair[1]));
}
