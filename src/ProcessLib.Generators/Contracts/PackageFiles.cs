namespace ProcessLib.Generators.Contracts;

/// <summary>
/// Files for pkit to write under the package's <c>target</c>. A generator can write only C#, so each is a constant: its path, a line
/// break and its text.
/// </summary>
internal sealed class PackageFiles
{
    private readonly List<string> _files = [];

    public bool IsEmpty => _files.Count == 0;

    public void Add(string path, string text) => _files.Add(path + "\n" + text);

    public void Emit(CodeWriter code)
    {
        if (IsEmpty)
            return;
        using var holder = code.Block("internal static class PackageFiles");
        for (var i = 0; i < _files.Count; i++)
            code.Line($"public const string File{i} = {CodeWriter.Literal(_files[i])};");
    }
}
