namespace Compatibility;

/// <summary>Where things are in a built copy of the samples and of these programs.</summary>
internal sealed class BuiltTree(string root)
{
    public string Keeper => Path.Join(root, "tests/Compatibility/package");

    public string NoComponent => Path.Join(root, "tests/Compatibility/NoComponent/bin/Debug/net10.0/NoComponent.dll");

    public IEnumerable<string> Components =>
        Directory.GetFiles(root, "*.wasm", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(root, path).Replace('\\', '/'))
            .Where(path => !path.Contains("/obj/", StringComparison.Ordinal))
            .Order(StringComparer.Ordinal);

    public string Sample(string path) => Path.Join(root, "samples", path);
}
