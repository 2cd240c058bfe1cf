namespace Components.Tests;

/// <summary>The guests of tests/Guests. Those that jco builds are kept between runs, by a hash of their inputs.</summary>
internal static class Guests
{
    private static readonly string WitFile = Repository.PathOf("wit/process.wit");

    public static byte[] Workbench { get; } = File.ReadAllBytes(Path.Combine(AppContext.BaseDirectory, "Workbench.wasm"));

    public static string WorkbenchAssembly { get; } = Path.Combine(AppContext.BaseDirectory, "Workbench.dll");

    public static Task<byte[]> JavaScriptAsync() => BuildAsync("JavaScript/relay.js", (jco, source, output) =>
        jco(["componentize", source, "--wit", WitFile, "--world-name", "process-v1", "--disable", "http", "fetch-event", "-o", output]));

    public static Task<byte[]> Preview1Async() => BuildAsync("Wat/preview1.wat", async (jco, source, output) =>
    {
        await File.WriteAllBytesAsync(output, Wat.Assemble(await File.ReadAllTextAsync(source)));
        // `jco embed` ignores the choice of a world, so it gets a file with only one.
        var (wit, oneWorld) = (await File.ReadAllTextAsync(WitFile), Path.ChangeExtension(output, ".wit"));
        await File.WriteAllTextAsync(oneWorld,
            wit[..wit.IndexOf("\nworld ", StringComparison.Ordinal)] + "\nworld p { import standard; export init: func(our: string); }");
        await jco(["embed", output, "--wit", oneWorld, "-o", output]);
        await jco(["new", output, "--wasi-reactor", "-o", output]);
    });

    private static async Task<byte[]> BuildAsync(string guest, Func<Func<string[], Task>, string, string, Task> build)
    {
        var tools = await NpmTools.GetAsync("jco");
        Task Jco(string[] arguments) =>
            (tools.Tool("@bytecodealliance/jco", "jco", arguments) with { Timeout = TimeSpan.FromMinutes(10) }).OutputAsync();
        var source = Repository.PathOf("tests/Guests/" + guest);
        string[] inputs = [tools.Folder, await File.ReadAllTextAsync(source), await File.ReadAllTextAsync(WitFile)];
        var folder = await SharedCache.GetAsync("guest", inputs, folder => build(Jco, source, Path.Combine(folder, "guest.wasm")));
        return await File.ReadAllBytesAsync(Path.Combine(folder, "guest.wasm"));
    }
}
