using System.Text;
using ProcessLib.ReferenceHost.Wasm;

namespace Components.Tests;

/// <summary>
/// The four generations of WIT-2. The offsets in these guests hold on the general path too, where Wasmtime lays values out.
/// </summary>
[TestFixture(WasmLinking.Direct)]
[TestFixture(WasmLinking.General)]
internal sealed class GenerationTests(WasmLinking path) : PathFixture(path)
{
    [Test]
    public void The_import_name_picks_the_generation([Values] WitGeneration generation) =>
        Assert.That(((WasmProgram)Node.LoadComponent(Wat.Process("", generation), "guest")).Generation, Is.EqualTo(generation));

    [TestCase(WitGeneration.Kinode07, 2048, 2108)]
    [TestCase(WitGeneration.Kinode08, 2080, 2140)]
    [TestCase(WitGeneration.Kinode1, 2080, 2140)]
    [TestCase(WitGeneration.Hyperware1, 2080, 2140)]
    public async Task A_send_error_has_the_generations_layout(WitGeneration generation, int body, int context)
    {
        // Asks the absent peer "fake" with the context "peer", and stores the first four bytes of each from the error.
        var guest = Run(Wat.Process(
            $"""
            {Wat.Peer}
            (i32.store8 (i32.const 1040) (i32.const 1)) (i64.store (i32.const 1048) (i64.const 5))
            (i64.store (i32.const 1056) (i64.const 0x4_00000010))
            (i32.store8 (i32.const 1088) (i32.const 1)) (i64.store (i32.const 1092) (i64.const 0x4_00000018))
            (call $send-request (i32.const 1000))
            (call $receive (i32.const 2000))
            (i32.store (i32.const 0) (i32.load (i32.load (i32.const {body}))))
            (i32.store (i32.const 4) (i32.load (i32.load (i32.const {context}))))
            (call $set-state (i32.const 0) (i32.const 8))
            """,
            generation));

        Assert.That(Encoding.UTF8.GetString(await FinalStateAsync(guest)), Is.EqualTo("fakepeer"));
    }

    [TestCase(WitGeneration.Kinode07, "\"messaging\"")]
    [TestCase(WitGeneration.Kinode08, "\"messaging\"")]
    [TestCase(WitGeneration.Kinode1, "fake")]
    [TestCase(WitGeneration.Hyperware1, "fake")]
    public async Task Up_to_Kinode_09_a_spawns_grant_is_a_process_id_and_gives_messaging(WitGeneration generation, string granted)
    {
        var peer = Test.AddProbe("peer");
        await peer.RunAsync(process =>
            process.Vfs.CreateDrive("tmp").File("a.wasm").WriteAllBytes(Wat.Process("(call $receive (i32.const 2000))")));

        // Spawns "fake" from the path in the first request. The one grant is the peer's id, which the text "fake" follows.
        var guest = Run(Wat.Process(
            $"""
            (call $receive (i32.const 2000))
            {Wat.Peer} (i64.store (i32.const 1032) (i64.const 0x4_00000010))
            (call $spawn (i32.const 1) (i32.const 0x10) (i32.const 4) (i32.load (i32.const 2072)) (i32.load (i32.const 2076))
              (i32.const 0) (i32.const 0) (i32.const 0) (i32.const 0) (i32.const 0) (i32.const 1008) (i32.const 1) (i32.const 0) (i32.const 3000))
            """,
            generation));
        await peer.SendAsync(new Request(guest, "/probes:test.os/tmp/a.wasm"));
        await FinalStateAsync(guest);

        var held = await peer.RunAsync(process => process.GetCapabilities());
        Assert.That(held.Where(capability => capability.Issuer.Process.Name == "fake").Select(capability => capability.Params),
            Is.EqualTo(new[] { granted }));
    }

    [TestCase(WitGeneration.Kinode07, false)]
    [TestCase(WitGeneration.Kinode08, false)]
    [TestCase(WitGeneration.Kinode1, true)]
    [TestCase(WitGeneration.Hyperware1, true)]
    public async Task Up_to_Kinode_09_a_message_without_a_blob_clears_the_stored_one(WitGeneration generation, bool inherited)
    {
        var peer = Test.AddProbe("peer");
        var guest = Run(Wat.Process(
            $"""
            (call $receive (i32.const 2000)) (call $receive (i32.const 2000))
            {Wat.Peer} (i32.store8 (i32.const 1032) (i32.const 1)) (call $send-request (i32.const 1000))
            """,
            generation));

        await peer.SendAsync(new Request(guest, "first") { Blob = BlobOf("old") });
        await peer.SendAsync(new Request(guest, "second"));

        Assert.That((await peer.NextRequestAsync()).Blob is not null, Is.EqualTo(inherited));
    }
}
