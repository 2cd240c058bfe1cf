namespace ProcessLib.Tests;

/// <summary>A package folder in the making. Its .wasm files are text that <see cref="Guests"/> turns into in-process programs.</summary>
public sealed class Draft
{
    private readonly List<string> _processes = [];
    private readonly List<string> _scripts = [];

    public Draft(string folder, string name)
    {
        Folder = folder;
        Write("metadata.json", $$$"""{"properties":{"package_name":"{{{name}}}","publisher":"test.os","current_version":"0.1.0"}}""");
        Write("pkg/manifest.json", "[]");
    }

    public string Folder { get; }

    public string PathOf(string file) => Path.Combine(Folder, file.Replace('/', Path.DirectorySeparatorChar));

    public Draft Write(string file, string text) => Write(file, System.Text.Encoding.UTF8.GetBytes(text));

    public Draft Write(string file, byte[] bytes)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(file))!);
        File.WriteAllBytes(PathOf(file), bytes);
        return this;
    }

    public Draft Process(
        string name,
        string code = "agent v1",
        string requests = "",
        string grants = "",
        bool isPublic = true,
        string onExit = "Restart")
    {
        _processes.Add($$"""
            {"process_name":"{{name}}","process_wasm_path":"/{{name}}.wasm","on_exit":"{{onExit}}","request_networking":false,"request_capabilities":[{{requests}}],"grant_capabilities":[{{grants}}],"public":{{(isPublic ? "true" : "false")}}}
            """);
        return Write($"pkg/{name}.wasm", code).Write("pkg/manifest.json", $"[\n{string.Join(",\n", _processes)}\n]");
    }

    /// <summary>Adds the script of that name in <see cref="Guests"/>.</summary>
    public Draft Script(string name, string settings = "\"root\":false,\"request_networking\":false")
    {
        _scripts.Add($$"""
            "{{name}}.wasm":{"public":false,{{settings}}}
            """);
        return Write($"pkg/{name}.wasm", name).Write("pkg/scripts.json", $"{{{string.Join(",\n", _scripts)}}}");
    }
}
