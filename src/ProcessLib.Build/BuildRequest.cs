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

    /// <summary>The names of assemblies to keep whole.</summary>
    public IEnumerable<string> Roots => _values["root"];

    /// <summary>Trimmer descriptor files, which name more to keep.</summary>
    public IEnumerable<string> Descriptors => _values["descriptor"];

    /// <summary>The project's <c>NoWarn</c> codes.</summary>
    public IEnumerable<string> NoWarn => _values["nowarn"];
}
