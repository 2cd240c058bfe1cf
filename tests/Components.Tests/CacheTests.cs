using System.Runtime.CompilerServices;
using System.Runtime.Versioning;
using Microsoft.Extensions.Logging.Abstractions;
using ProcessLib.ReferenceHost.Wasm;

namespace Components.Tests;

public class CacheTests() : PathFixture(WasmLinking.Automatic)
{
    private static readonly DateTime Recently = DateTime.UtcNow.Date.AddHours(DateTime.UtcNow.Hour).AddMinutes(DateTime.UtcNow.Minute - 1);

    private TempFolder _folder;

    private string Cache => _folder.PathOf("cache");

    private string[] Entries => Directory.GetFiles(Cache);

    [SetUp]
    public void MakeFolder() => _folder = new TempFolder();

    [TearDown]
    public void DeleteFolder() => _folder.Dispose();

    [Test]
    public void A_runtime_that_loads_nothing_touches_nothing()
    {
        Runtime().Dispose();
        Assert.That(Cache, Does.Not.Exist);
    }

    [Test]
    public void The_same_bytes_give_the_same_program_and_changed_ones_do_not()
    {
        using var runtime = Runtime();
        var buffer = Storing(1);
        var first = runtime.Load(buffer, "a");
        Assert.That(runtime.Load(Storing(1), "b"), Is.SameAs(first));

        Storing(2).CopyTo(buffer, 0);
        Assert.That(runtime.Load(buffer, "a"), Is.Not.SameAs(first));
    }

    [Test]
    public async Task Components_share_the_modules_that_they_have_in_common()
    {
        await RunAsync(1);
        Assert.That(Entries, Has.Length.EqualTo(2));
        await RunAsync(2);
        Assert.That(Entries, Has.Length.EqualTo(3));
    }

    [Test]
    public async Task A_later_runtime_compiles_nothing([Values(WasmLinking.Direct, WasmLinking.General)] WasmLinking path)
    {
        await RunAsync(1, new WasmOptions { Linking = path });
        Array.ForEach(Entries, entry => File.SetLastWriteTimeUtc(entry, Recently));

        await RunAsync(1, new WasmOptions { Linking = path });

        Assert.That(Entries.Select(File.GetLastWriteTimeUtc), Is.Not.Empty.And.All.EqualTo(Recently));
    }

    [Test]
    public async Task A_damaged_or_foreign_entry_is_compiled_again([Values("flipped", "cut", "empty", "foreign")] string damage)
    {
        await RunAsync(1);
        var entry = Entries[0];
        var intact = await File.ReadAllBytesAsync(entry);
        byte[] flipped = [.. intact];
        flipped[4100] ^= 1;
        if (damage == "foreign")
            new CacheFolder(Cache, long.MaxValue, NullLogger.Instance).Write(
                Path.GetFileNameWithoutExtension(entry), "of another engine"u8);
        else
            await File.WriteAllBytesAsync(entry, damage switch { "flipped" => flipped, "cut" => intact[..^1000], _ => [] });

        await RunAsync(1);

        Assert.That(await File.ReadAllBytesAsync(entry), Is.EqualTo(intact));
    }

    [Test]
    public async Task Runtimes_fill_one_folder_at_once()
    {
        await Task.WhenAll(Enumerable.Range(0, 6).Select(_ => Task.Run(() => RunAsync(1))));
        Assert.That(Entries, Has.Length.EqualTo(2).And.All.EndsWith(".cwasm"));
    }

    [Test]
    public async Task Old_entries_are_pruned_and_other_files_are_left()
    {
        await RunAsync(1);
        var (stale, abandoned, other) =
            (Path.Combine(Cache, "a.cwasm"), Path.Combine(Cache, "b.cwasm-part"), Path.Combine(Cache, "notes.txt"));
        foreach (var file in new[] { stale, abandoned, other })
        {
            await File.WriteAllTextAsync(file, "x");
            File.SetLastWriteTimeUtc(file, DateTime.UtcNow.AddDays(-31));
        }

        await RunAsync(2);
        Assert.That(Entries, Has.Length.EqualTo(4).And.Contains(other));
        await RunAsync(3, new WasmOptions { MaxCacheBytes = 1 });
        Assert.That(Entries, Has.Length.EqualTo(2).And.Contains(other));
    }

    [Test]
    [Platform(Exclude = "Win")]
    [UnsupportedOSPlatform("windows")]
    public async Task The_folder_is_private_and_one_that_others_can_write_is_not_used()
    {
        await RunAsync(1);
        Assert.That(Convert.ToString((int)File.GetUnixFileMode(Cache), 8), Is.EqualTo("700"));

        File.SetUnixFileMode(Cache, File.GetUnixFileMode(Cache) | UnixFileMode.OtherWrite);
        await RunAsync(2);

        Assert.That(Entries, Has.Length.EqualTo(2));
    }

    [Test]
    public async Task A_file_in_place_of_the_folder_costs_only_the_cache()
    {
        await File.WriteAllTextAsync(Cache, "mine");
        await RunAsync(1);
        Assert.That(await File.ReadAllTextAsync(Cache), Is.EqualTo("mine"));
    }

    [Test]
    public void A_CSharp_snapshot_is_padded_until_Wasmtime_maps_it_copy_on_write()
    {
        var modules = ComponentFile.Parse(Guests.Workbench).Instantiations.Select(instance => instance.Module).ToList();
        var snapshot = modules.Single(module => module.MemorySizes.Count == 1);

        Assert.That(snapshot.Padded().Length, Is.GreaterThan(16 << 20));
        Assert.That(modules.Except([snapshot]).Select(module => module.Padded().Equals(module.Bytes)), Is.All.True);
    }

    [Test]
    public void A_plan_does_not_keep_its_file_in_memory()
    {
        var (plan, file) = Planned();

        GC.Collect();

        Assert.That(file.IsAlive, Is.False);
        Assert.That(plan.Steps, Is.Not.Empty);

        [MethodImpl(MethodImplOptions.NoInlining)]
        static (DirectPlan, WeakReference) Planned()
        {
            var bytes = Guests.Workbench.ToArray();
            var file = ComponentFile.Parse(bytes);
            var plan = DirectPlan.Of(file, GuestNeeds.Of(file, new NodeLimits()).Generation);
            file.ForgetBytes();
            return (plan, new WeakReference(bytes));
        }
    }

    private static byte[] Storing(byte value) =>
        Wat.Process($"(i32.store8 (i32.const 0) (i32.const {value})) (call $set-state (i32.const 0) (i32.const 1))");

    private ComponentLoader Runtime(WasmOptions? options = null) =>
        new((options ?? new WasmOptions()) with { CacheDirectory = Cache }, new NodeLimits());

    private async Task RunAsync(byte value, WasmOptions? options = null)
    {
        using var runtime = Runtime(options);
        var guest = Test.AddProcess(Guid.NewGuid().ToString(), runtime.Load(Storing(value), "guest"));
        Assert.That(await FinalStateAsync(guest), Is.EqualTo(new[] { value }));
    }
}
