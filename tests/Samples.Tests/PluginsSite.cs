using System.Diagnostics;
using System.IO.Compression;
using System.Text.Json.Nodes;
using System.Threading.Channels;

namespace ProcessLib.Tests;

/// <summary>samples/Plugins as a program of its own, reached only as its customers would.</summary>
public sealed class PluginsSite : IAsyncDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly Process _program;
    private readonly Channel<string> _log = Channel.CreateUnbounded<string>();

    private PluginsSite(Process program)
    {
        _program = program;
        program.OutputDataReceived += (_, line) => _ = line.Data is { } text ? _log.Writer.TryWrite(text) : _log.Writer.TryComplete();
        program.BeginOutputReadLine();
    }

    public Uri Url { get; private set; } = null!;

    public static async Task<PluginsSite> StartAsync(TempFolder folder)
    {
        var sample = Repository.PathOf("samples/Plugins");
        var output = Path.GetRelativePath(Repository.PathOf("tests/Samples.Tests"), AppContext.BaseDirectory);
        string[] arguments =
        [
            Path.Combine(sample, output, "Plugins.dll"),
            "--urls=http://127.0.0.1:0",
            $"--ProcessNode:Home={folder.PathOf("home")}",
            $"--Backups={folder.Path}",
            "--Logging:Console:FormatterName=simple",
            "--Logging:Console:FormatterOptions:SingleLine=true",
        ];
        var site = new PluginsSite(
            Process.Start(new ProcessStartInfo("dotnet", arguments) { WorkingDirectory = sample, RedirectStandardOutput = true })!);
        try
        {
            site.Url = new Uri((await site.WaitForLogAsync("Now listening on: ")).Split("Now listening on: ")[1]);
            return site;
        }
        catch
        {
            await site.DisposeAsync();
            throw;
        }
    }

    /// <summary>A package of tests/Guests/Rogue, whose manifest asks for more than it should have.</summary>
    public static HttpContent RoguePackage(bool isBroken = false)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            zip.CreateEntryFromFile(Path.Combine(AppContext.BaseDirectory, "Rogue.wasm"), "rogue.wasm", CompressionLevel.NoCompression);
            if (isBroken)
                zip.CreateEntry("broken");
            using var manifest = new StreamWriter(zip.CreateEntry("manifest.json").Open());
            manifest.Write("""
                [{"process_name":"main","process_wasm_path":"/rogue.wasm","on_exit":"Restart","request_networking":true,"public":true,
                  "request_capabilities":["http-server:distro:sys","vfs:distro:sys","kernel:distro:sys","main:plugin:ann.customers"],
                  "grant_capabilities":["http-server:distro:sys"]}]
                """);
        }

        return new ByteArrayContent(bytes.ToArray());
    }

    /// <summary>Gives the next line of the log that has the text.</summary>
    public async Task<string> WaitForLogAsync(string text)
    {
        using var limit = new CancellationTokenSource(Patience);
        List<string> passed = [];
        await foreach (var line in _log.Reader.ReadAllAsync(limit.Token))
        {
            if (line.Contains(text, StringComparison.Ordinal))
                return line;
            passed.Add(line);
        }

        throw new InvalidOperationException("The sample ended:\n" + string.Join('\n', passed));
    }

    public async Task<Customer> LogInAsync(string name)
    {
        var client = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = Url, Timeout = Patience };

        // On a busy machine a spinner needs more than the usual wait to use up its CPU time.
        client.DefaultRequestHeaders.Add("X-Hyperware-Http-Server-Timeout", $"{Patience.TotalSeconds}");
        await client.GetStringAsync($"/login/{name}");
        return new Customer(client, $"/plugins/main:plugin:{name}.customers");
    }

    public async ValueTask DisposeAsync()
    {
        _program.Kill();
        await _program.WaitForExitAsync();
        _program.Dispose();
    }

    public sealed record Customer(HttpClient Client, string Root) : IDisposable
    {
        /// <summary>Asks a route of the customer's own plug-in, which must succeed.</summary>
        public Task<string> AskAsync(string route) => Client.GetStringAsync(Root + route);

        public async Task<JsonNode> StatusAsync() => JsonNode.Parse(await Client.GetStringAsync("/my/status"))!;

        public async Task<(int Status, string Text)> SendAsync(string method, string path, HttpContent? content = null)
        {
            using var response = await Client.SendAsync(new(new HttpMethod(method), path) { Content = content });
            return ((int)response.StatusCode, await response.Content.ReadAsStringAsync());
        }

        public void Dispose() => Client.Dispose();
    }
}
