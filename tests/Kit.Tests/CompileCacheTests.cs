using ProcessLib.Build.Snapshots;
using Wasmtime;

namespace ProcessLib.Kit.Tests;

internal sealed class CompileCacheTests : KitFixture
{
    private static readonly byte[] Wasm =
        Module.ConvertText("""(module (memory (export "memory") 1) (data (i32.const 0) "in good order"))""");

    private string Entry => Directory.GetFiles(PathOf("cache"), "*.cwasm").Single();

    [Test]
    public void An_intact_entry_is_used()
    {
        Run();
        var written = new DateTime(2020, 1, 1, 0, 0, 0, DateTimeKind.Utc);
        File.SetLastWriteTimeUtc(Entry, written);

        Assert.That((Run(), File.GetLastWriteTimeUtc(Entry)), Is.EqualTo(("in good order", written)));
    }

    [Test]
    public void A_damaged_entry_is_compiled_again([Values("a changed byte", "cut short", "empty")] string damage)
    {
        Run();
        var intact = File.ReadAllBytes(Entry);
        var changed = intact.ToArray();
        changed[changed.AsSpan().IndexOf("good"u8)] = (byte)'w';
        File.WriteAllBytes(Entry, damage switch { "empty" => [], "cut short" => intact[..^100], _ => changed });

        Assert.That(Run(), Is.EqualTo("in good order"));
        Assert.That(File.ReadAllBytes(Entry), Is.EqualTo(intact));
    }

    private string Run()
    {
        // As the engines of the nodes in other tests have it.
        using var engine = new Engine(new Config().WithMacosMachPorts(false));
        using var module = CompileCache.Load(engine, "test", Wasm, PathOf("cache"));
        using var store = new Store(engine);
        return new Instance(store, module).GetMemory("memory")!.ReadString(0, 13);
    }
}
