using System.Net.WebSockets;

namespace ProcessLib.Tests;

/// <summary>A component has 256 MiB, and ends if a message does not fit in what is left.</summary>
public sealed class ComponentMemoryTests : AppFixture
{
    private const int MiB = 1 << 20;

    private static readonly byte[] Zeros = new byte[40 * MiB];

    [SetUp]
    public async Task StartGuest()
    {
        Test.AddProcess(Root[1..], Node.LoadComponent(Path.Combine(AppContext.BaseDirectory, "WebGuest.wasm")));
        await Test.WaitForPrintAsync("is running");
    }

    [Test]
    public async Task Uploads_that_would_not_fit_together_take_turns()
    {
        // One behind another, so that all but the last have arrived before the gate opens.
        List<Task<(int, string)>> uploads = [];
        for (var i = 0; i < 18; i++)
        {
            var content = new Upload(16 * MiB);
            uploads.Add(Post(content));
            await content.Sent.WaitAsync(WebUser.Patience);
            await Test.WaitUntilIdleAsync();
        }

        Assert.That(await Call("POST", "/open"), Is.EqualTo((200, "true")));
        Assert.That(await Task.WhenAll(uploads), Is.All.EqualTo((200, $"{16 * MiB}")));
    }

    [Test]
    public async Task An_app_that_is_nearly_full_refuses_what_does_not_fit_and_takes_what_does()
    {
        await Call("POST", "/open");
        Assert.That(await Call("POST", "/ballast/200"), Is.EqualTo((200, "200")));

        var (status, reason) = await Post(new Upload(40 * MiB));
        Assert.That((status, reason.Contains("MaxMemoryBytes")), Is.EqualTo((413, true)), reason);

        // Their garbage would fill the rest several times over.
        foreach (var (count, size) in new[] { (12, 6 * MiB), (300, MiB / 4) })
        {
            for (var i = 0; i < count; i++)
                Assert.That(await Post(new Upload(size)), Is.EqualTo((200, $"{size}")));
        }

        using var socket = await User.ConnectAsync(Root);
        await socket.SendTextAsync("small");
        Assert.That(await socket.NextTextAsync(), Is.EqualTo("5"));
        for (var part = 1; part <= 4; part++)
            await socket.SendAsync(Zeros.AsMemory(0, 10 * MiB), WebSocketMessageType.Binary, endOfMessage: part == 4, default);
        await socket.NextAsync();
        Assert.That(socket.CloseStatus, Is.EqualTo(WebSocketCloseStatus.MessageTooBig));
        Assert.That(await Call("POST", "/ballast/0"), Is.EqualTo((200, "200")));
    }

    private async Task<(int Status, string Text)> Post(Upload content)
    {
        using var response = await User.Http.PostAsync(Root + "/wait", content);
        return ((int)response.StatusCode, await response.Content.ReadAsStringAsync());
    }

    private sealed class Upload(int size) : HttpContent
    {
        private readonly TaskCompletionSource _sent = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public Task Sent => _sent.Task;

        protected override async Task SerializeToStreamAsync(Stream stream, TransportContext? context)
        {
            await stream.WriteAsync(Zeros.AsMemory(0, size));
            _sent.TrySetResult();
        }

        protected override bool TryComputeLength(out long length) => (length = size) > 0;
    }
}
