using System.Runtime.InteropServices;
using ProcessLib.Hosting;

namespace ProcessLib.Tests;

public sealed class BlobLoanTests : NodeFixture
{
    [TestCase(false)]
    [TestCase(true)]
    public async Task A_files_array_is_used_again_unless_its_blob_was_passed_on(bool passOn)
    {
        var (vfs, keeper) = (Local("vfs:distro:sys"), Test.AddProbe("keeper"));
        static string Body(int file, string action) => $$"""{"path":"/probes:test.os/d/{{file}}","action":"{{action}}"}""";
        static byte[] Content(int file) => [.. Enumerable.Repeat((byte)file, 200_000)];
        await keeper.CallAsync(Ask(vfs, Body(0, "CreateDrive")));
        for (var file = 0; file < 4; file++)
            await keeper.CallAsync(Ask(vfs, Body(file, "Write")) with { Blob = new Blob(Content(file)) });

        HashSet<byte[]> arrays = [];
        var reader = Test.AddProcess("reader", new Forgetful(host =>
        {
            for (var file = 0; file < 4; file++)
            {
                host.SendAndAwaitResponse(Ask(vfs, Body(file, "Read")));
                MemoryMarshal.TryGetArray(host.GetBlob()!.Bytes, out var segment);
                arrays.Add(segment.Array!);
                if (passOn)
                    host.SendRequest(new Request(keeper.Address, "") { Inherit = true });
            }
        }));

        Assert.That((await Test.WaitForExitAsync(reader.Process)).Error, Is.Null);
        Assert.That(arrays, Has.Count.EqualTo(passOn ? 4 : 2));
        for (var file = 0; passOn && file < 4; file++)
            Assert.That((await keeper.NextRequestAsync()).Blob!.Bytes.Span.SequenceEqual(Content(file)));
    }

    /// <summary>Makes the promise that a component on the direct path makes.</summary>
    private sealed class Forgetful(Action<IStandard> main) : ProcessProgram
    {
        internal override bool ForgetsBlobs => true;

        public override void Run(IProcessHost host) => main(host);
    }
}
