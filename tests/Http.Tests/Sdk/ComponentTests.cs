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

    [Test]
    public async Task Named_parameters_validation_services_and_the_document_survive_trimming()
    {
        const string Good = """{"name":"é","lines":[{"count":1,"code":"A"}]}""";
        var app = Test.AddProcess(Root[1..], Node.LoadComponent(Path.Combine(AppContext.BaseDirectory, "RouteGuest.wasm")));
        await Test.WaitForPrintAsync("is running");

        // The container changes how it makes a service after its second use.
        for (var i = 1; i <= 4; i++)
            Assert.That(await Call("PUT", "/orders/2", Good), Is.EqualTo((200, $"2 é 1.5 till {i} after {i - 1} True")));
        Assert.That((await Test.CallAsync(app, Good)).Text, Is.EqualTo("\"till 5 after 4 True\""));
        using var marked = await Send("PUT", Root + "/orders/2?rate=0.25", Good, ("Origin", "https://friend.example"));
        Assert.That(marked.Headers.ToString(), Does.Contain("Access-Control-Allow-Origin: *").And.Contain("last=%C3%A9;"));

        Assert.That(
            (await Call("PUT", "/orders/0", """{"name":"Large","lines":[{"count":4294967297,"code":"a","seller":"b"}]}""")).Text,
            Does.EndWith("""
                "errors":{"id":["The field id must be between 1 and 9."],
                "name":["The field name must be a string with a maximum length of 4.","name must be in lower case."],
                "lines[0].count":["The field count must be between 1 and 100."],
                "lines[0].code":["The field code must match the regular expression '[A-Z]+'."],
                "lines[0].seller":["The seller field is not a valid e-mail address."]}}
                """.ReplaceLineEndings("")));
        Assert.That(RefusalOf("""{"name":"a","lines":[]}"""), Does.EndWith("lines: An order needs a line."));
        Assert.That((await Call("GET", "/openapi.json")).Text, Does.Contain("\"/orders/{id}\"").And.Contain("#/components/schemas/Line"));
    }
}
