namespace Components.Tests;

/// <summary>What the general path cannot carry is refused to its sender.</summary>
public class LargeMessageTests() : PathFixture(WasmLinking.General)
{
    private static readonly byte[] TooLarge = new byte[17 << 20];

    [Test]
    public async Task A_request_is_refused_with_the_limit_and_the_guest_goes_on([Values] bool asBlob)
    {
        var guest = Run(Guests.Workbench);
        var request = asBlob ? new Request(guest, "echo") { Blob = new Blob(TooLarge) } : new Request(guest, TooLarge);

        Assert.That(Assert.ThrowsAsync<SendException>(() => Test.CallAsync(request))!.Message, Does.Contain("at most 16 MiB"));
        Assert.That(await AskAsync(guest, "echo"), Is.EqualTo("echo"));
    }

    [Test]
    public async Task A_response_becomes_a_send_error_at_once()
    {
        var (guest, peer) = (Run(Guests.Workbench), Test.AddProbe("peer"));
        var outcome = AskAsync(guest, $"send-and-await {peer.Address}");

        await peer.RespondAsync(await peer.NextRequestAsync(), new Response(TooLarge));

        Assert.That(await outcome, Does.Contain("Timeout").IgnoreCase);
        Assert.That(await AskAsync(guest, "echo"), Is.EqualTo("echo"));
    }
}
