using System.Diagnostics;
using System.Net.Http.Json;
using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace ProcessLib.TestSupport;

/// <summary>A real Ethereum chain on a free loopback port. It mines a block for each transaction.</summary>
public sealed class Anvil : IAsyncDisposable
{
    public const ulong ChainId = 31337;

    /// <summary>The first development key, which is public, and whose account is rich.</summary>
    public const string Key = "0xac0974bec39a17e36ba4a6b4d238ff944bacb478cbed5efcae784d7bf4f2ff80";

    public const string Account = "0xf39Fd6e51aad88F6F4ce6aB8827279cffFb92266";

    /// <summary>Deployed code that returns the first argument of any call.</summary>
    public const string MirrorCode = "0x60043560005260206000f3";

    private const string Greeting = "Listening on 127.0.0.1:";

    private readonly Process _process;
    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false });

    private Anvil(Process process) => _process = process;

    public int Port { get; private set; }

    public string WebSocketUrl => $"ws://127.0.0.1:{Port}";

    public string HttpUrl => $"http://127.0.0.1:{Port}";

    /// <summary>Installs Anvil if need be, and starts it. Without npm the test is skipped, or fails when <c>CI=true</c>.</summary>
    public static async Task<Anvil> StartAsync(params string[] arguments)
    {
        var start = new ProcessStartInfo(await FindAsync("anvil"), ["--host", "127.0.0.1", "--port", "0", .. arguments])
        {
            RedirectStandardOutput = true,
        };
        var anvil = new Anvil(Process.Start(start)!);
        try
        {
            anvil.Port = await ReadPortAsync(anvil._process.StandardOutput).WaitAsync(TimeSpan.FromSeconds(60));

            // It would stop once the pipe was full.
            _ = anvil._process.StandardOutput.BaseStream.CopyToAsync(Stream.Null);
            await anvil.RpcAsync("anvil_setLoggingEnabled", false);
            return anvil;
        }
        catch
        {
            await anvil.DisposeAsync();
            throw;
        }
    }

    /// <summary>The path of <c>anvil</c> or <c>cast</c> itself. npm's launcher would be one more process to start and to end.</summary>
    public static async Task<string> FindAsync(string tool)
    {
        var system = OperatingSystem.IsWindows() ? "win32" : OperatingSystem.IsMacOS() ? "darwin" : "linux";
        var processor = RuntimeInformation.OSArchitecture == Architecture.Arm64 ? "arm64" : "amd64";
        var file = OperatingSystem.IsWindows() ? tool + ".exe" : tool;
        var path = Path.Combine(
            (await NpmTools.GetAsync("foundry")).Folder,
            "node_modules",
            "@foundry-rs",
            $"{tool}-{system}-{processor}",
            "bin",
            file);
        return File.Exists(path) ? path : throw Prerequisite.MissingTool($"npm has no {tool} for {system} on {processor}.");
    }

    /// <summary>Makes a call straight to the chain, and throws if it is refused.</summary>
    public async Task<JsonElement> RpcAsync(string method, params JsonNode?[] parameters)
    {
        var call = new JsonObject { ["jsonrpc"] = "2.0", ["id"] = 1, ["method"] = method, ["params"] = new JsonArray(parameters) };
        using var response = await _http.PostAsJsonAsync(HttpUrl, call);
        var answer = await response.Content.ReadFromJsonAsync<JsonElement>();
        return answer.TryGetProperty("result", out var result)
            ? result
            : throw new InvalidOperationException($"Anvil refused {method}: {answer}");
    }

    /// <summary>Sends a transaction from a development account, and gives its receipt. It throws if that reverts.</summary>
    public async Task<JsonElement> SendAsync(string from, string to, string data)
    {
        var hash = (await RpcAsync("eth_sendTransaction", new JsonObject { ["from"] = from, ["to"] = to, ["data"] = data })).GetString();
        JsonElement receipt;
        while ((receipt = await RpcAsync("eth_getTransactionReceipt", hash)).ValueKind == JsonValueKind.Null)
            await Task.Delay(5);
        return receipt.GetProperty("status").GetString() == "0x1" ? receipt : throw new InvalidOperationException($"{hash} reverted.");
    }

    public async ValueTask DisposeAsync()
    {
        _process.Kill();
        await _process.WaitForExitAsync();
        _process.Dispose();
        _http.Dispose();
    }

    private static async Task<int> ReadPortAsync(StreamReader output)
    {
        while (await output.ReadLineAsync() is { } line)
        {
            if (line.StartsWith(Greeting, StringComparison.Ordinal))
                return int.Parse(line.AsSpan(Greeting.Length), provider: null);
        }

        throw new InvalidOperationException("Anvil ended before it listened.");
    }
}
