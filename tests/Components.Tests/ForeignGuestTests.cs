using System.IO.Compression;
using ProcessLib.ReferenceHost.Wasm;

namespace Components.Tests;

/// <summary>Components from toolchains that we did not write.</summary>
public class ForeignGuestTests() : PathFixture(WasmLinking.Automatic)
{
    [Test]
    public async Task A_JavaScript_guest_exchanges_messages_with_a_CSharp_one()
    {
        var bench = Run(Guests.Workbench, "bench");
        var relay = Run(await Guests.JavaScriptAsync(), "relay");
        var request =
            new Request(relay, "echo żółw") { Metadata = bench.Process.ToString(), Blob = BlobOf("cargo", "a/b"), Timeout = Minute };

        var response = await Test.CallAsync(request);
        var failure = await Test.CallAsync(request with { Metadata = "nobody:probes:test.os" });

        Assert.That(response.Text, Is.EqualTo($"{relay} → bench said echo żółw"));
        Assert.That(response.Metadata, Is.EqualTo("2033-05-18T03:33:20.000Z"));
        Assert.That(response.Blob!.Mime, Is.EqualTo("a/b"));
        Assert.That(response.Blob.Bytes.ToArray(), Is.EqualTo("cargo"u8.ToArray()));
        Assert.That(failure.Text, Is.EqualTo($"{relay} → nobody: timeout"));
    }

    [TestCase("hyperdrive-1.1.1/terminal:sys/pkg/echo.wasm", WasmLinking.Direct)]
    [TestCase("hyperdrive-1.1.1/terminal:sys/pkg/echo.wasm", WasmLinking.General)]
    [TestCase("kinode/echo.wasm", WasmLinking.Direct)]
    public async Task The_real_Rust_echo_runs_unmodified(string file, WasmLinking path)
    {
        var wasm = RealPackages.PathOf(file);
        await using var test = await TestNode.StartAsync(new NodeOptions { Wasm = new WasmOptions { Linking = path } });
        var echo = test.AddProcess("echo:terminal:sys", test.Node.LoadComponent(wasm));

        Assert.That((await test.CallAsync(echo, "hello world")).Text, Is.EqualTo("hello world"));
        Assert.That((await test.WaitForExitAsync(echo.Process)).Reason, Is.EqualTo(ProcessExitReason.Returned));
    }

    [Test]
    public void Every_real_process_fits_the_direct_path()
    {
        var files = Directory.GetFiles(RealPackages.Root, "*.wasm", SearchOption.AllDirectories).Where(file =>
            !file.EndsWith("shared-types.wasm", StringComparison.Ordinal));
        var zipped = Directory.GetFiles(RealPackages.PathOf("kinode"), "*.zip").SelectMany(Unzip);

        var generations = files.Select(File.ReadAllBytes).Concat(zipped).Select(wasm =>
        {
            var file = ComponentFile.Parse(wasm);
            var generation = GuestNeeds.Of(file, new NodeLimits()).Generation;
            Assert.That(DirectPlan.Of(file, generation).UsesPreview1);
            return generation;
        });

        Assert.That(generations.Distinct(), Is.EquivalentTo(Enum.GetValues<WitGeneration>()));
    }

    private static IEnumerable<byte[]> Unzip(string path)
    {
        using var zip = ZipFile.OpenRead(path);
        foreach (var entry in zip.Entries.Where(entry => entry.Name.EndsWith(".wasm", StringComparison.Ordinal)))
        {
            using var stream = entry.Open();
            var wasm = new byte[entry.Length];
            stream.ReadExactly(wasm);
            yield return wasm;
        }
    }
}
