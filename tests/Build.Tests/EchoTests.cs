using System.Text.Json;
using ProcessLib;
using ProcessLib.ReferenceHost;
using ProcessLib.Testing;
using ProcessLib.TestSupport;

namespace Build.Tests;

/// <summary>The Echo sample, as its build leaves it.</summary>
[Parallelizable(ParallelScope.All)]
public sealed class EchoTests
{
    private static readonly string Component = Path.Combine(AppContext.BaseDirectory, "Echo.wasm");

    private static readonly Exchange[] Exchanges =
    [
        new("hello"u8.ToArray(), null, null),
        new([], [], null),
        new([0, 255], [1, 2, 3], "text/é"),

        // Each fits the glue's arena, but not both; then neither does, and nor does the type.
        new(RandomBytes(10_000), RandomBytes(16_383), null),
        new(RandomBytes(16_384), RandomBytes(200_000), new string('é', 20_000)),
        new("small again"u8.ToArray(), null, null),
    ];

    [Test]
    public void The_package_has_a_component_of_at_most_8_MiB() =>
        Assert.That(new FileInfo(Repository.PathOf("samples/Echo/pkg/echo.wasm")).Length, Is.InRange(1 << 20, 8 << 20));

    [Test]
    public async Task It_answers_on_Node_js_after_jco_transpile()
    {
        var npm = await NpmTools.GetAsync("jco");
        using var folder = new TempFolder();
        await npm.Tool(
                "@bytecodealliance/jco",
                "jco",
                "transpile",
                Component,
                "--instantiation",
                "sync",
                "--name",
                "guest",
                "-o",
                folder.Path)
            .OutputAsync();
        await File.WriteAllTextAsync(folder.PathOf("package.json"), """{ "type": "module" }""");
        var requests = JsonSerializer.Serialize(Exchanges, JsonSerializerOptions.Web);
        await File.WriteAllTextAsync(folder.PathOf("requests.json"), requests);

        var output = await npm.Node(Path.Combine(AppContext.BaseDirectory, "echo-host.mjs"), folder.Path, folder.PathOf("requests.json"))
            .OutputAsync();

        var responses = JsonSerializer.Deserialize<Exchange[]>(output, JsonSerializerOptions.Web);
        Assert.That(JsonSerializer.Serialize(responses, JsonSerializerOptions.Web), Is.EqualTo(requests));
    }

    [TestCase(WasmLinking.Direct)]
    [TestCase(WasmLinking.General)]
    public async Task It_answers_under_Wasmtime(WasmLinking path)
    {
        await using var node = await TestNode.StartAsync(new NodeOptions { Wasm = new() { Linking = path } });
        var echo = node.AddProcess("echo", node.Node.LoadComponent(Component));

        foreach (var (body, blob, mime) in Exchanges)
        {
            var response = await node.CallAsync(new Request(echo, body) { Blob = blob is null ? null : new Blob(blob, mime) });

            Assert.That(response.Body.Span.SequenceEqual(body));
            Assert.That((response.Blob?.Bytes.Length, response.Blob?.Mime), Is.EqualTo((blob?.Length, mime)));
            Assert.That(response.Blob is null || response.Blob.Bytes.Span.SequenceEqual(blob));
        }
    }

    [Test]
    public async Task Large_blobs_stay_whole_while_the_collector_runs_inside_realloc()
    {
        await using var node = await TestNode.StartAsync(new NodeOptions { Limits = new() { MaxMemoryBytes = 48 << 20 } });
        var echo = node.AddProcess("echo", node.Node.LoadComponent(Component));
        var data = RandomBytes(2 << 20).AsMemory();

        for (var i = 0; i < 50; i++)
        {
            var request = new Request(echo, data.Slice(i, 700_000)) { Blob = new Blob(data.Slice(1000 + i, 1 << 20)) };
            var response = await node.CallAsync(request);

            Assert.That(
                response.Body.Span.SequenceEqual(request.Body.Span) && response.Blob!.Bytes.Span.SequenceEqual(request.Blob.Bytes.Span));
        }
    }

    [Test]
    public async Task Its_memory_levels_off_over_100000_messages()
    {
        // Its memory spans about 21 MiB at the start. A leak of 32 bytes a message would pass this limit, and end it.
        await using var node = await TestNode.StartAsync(new NodeOptions { Limits = new() { MaxMemoryBytes = 24 << 20 } });
        var echo = node.AddProcess("echo", node.Node.LoadComponent(Component));
        var small = new Request(echo, new byte[64]) { Metadata = "{}" };
        var large = small with { Blob = new Blob(new byte[5000], "a/b"), Metadata = new string('m', 3000), Body = new byte[7000] };

        // There are more callers than the guest caches addresses for.
        var answered = await Task.WhenAll(Enumerable.Range(0, 20).Select(caller => node.AddProbe($"caller-{caller}").RunAsync(process =>
            Enumerable
                .Range(0, 5000)
                .Select(i => i % 50 == 0 ? large : small)
                .Count(request => process.Call(request).Body.Length == request.Body.Length))));

        Assert.That(answered.Sum(), Is.EqualTo(100_000));
    }

    private static byte[] RandomBytes(int length)
    {
        var bytes = new byte[length];
        new Random(length).NextBytes(bytes);
        return bytes;
    }

    private sealed record Exchange(byte[] Body, byte[]? Blob, string? Mime);
}
