namespace ProcessLib.Tests;

public sealed class ComponentTests : AppFixture
{
    protected override NodeOptions Options => base.Options with { HttpClient = new() { Allow = AddressKinds.Loopback } };

    [Test]
    public async Task Binding_uploads_and_HttpClient_work_in_a_component()
    {
        await using var outside = await OutsideServer.StartAsync();
        Test.AddProcess(Root[1..], Node.LoadComponent(Path.Combine(AppContext.BaseDirectory, "WebGuest.wasm")));
        await Test.WaitForPrintAsync("is running");
        var tag = Guid.NewGuid();
        using var form = new MultipartFormDataContent { { new ByteArrayContent(new byte[20 << 20]), "file", "é.bin" } };

        Assert.That(await Call("GET", $"/item/4?tag={tag}&done=true"), Is.EqualTo((200, $$"""{"id":4,"title":"{{tag}}","done":true}""")));
        Assert.That((await Call("GET", "/item/x")).Status, Is.EqualTo(400));
        Assert.That(
            await (await User.Http.PostAsync(Root + "/upload", form)).Content.ReadAsStringAsync(),
            Is.EqualTo("""["é.bin 20971520"]"""));
        Assert.That(
            await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => Call("POST", "/fetch", outside.Url))),
            Is.All.EqualTo((418, "POST text/plain; charset=utf-8  from a component")));
    }
}
