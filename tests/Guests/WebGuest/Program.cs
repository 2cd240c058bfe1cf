using ProcessLib;
using ProcessLib.Http;

// The parts of ProcessLib.Http that lean on the base library, to be run trimmed and interpreted. The http-wasm ratio calls /item.
var app = ProcessApp.Create();
app.MapGet("/item", () => new Item(7, "milk", Done: false));
app.MapGet(
    "/item/{id}",
    request => new Item(request.Route<int>("id"), request.Query<Guid>("tag").ToString(), request.Query("done", false)));
app.MapPost("/upload", request => request.ReadForm().Files.Select(file => $"{file.FileName} {file.Content.Length}").ToList());
app.MapPost("/fetch", async request =>
{
    using var client = app.Process.Http.CreateClient();
    using var response = await client.PostAsync(request.ReadText(), new StringContent("from a component"));
    return HttpReply.Text(await response.Content.ReadAsStringAsync(), (int)response.StatusCode);
});

// For the tests of its memory: uploads that stay until the gate opens, and ballast.
var gate = new TaskCompletionSource();
var ballast = new List<byte[]>();
app.MapPost("/wait", async request =>
{
    await gate.Task;
    return request.Content.Length;
});
app.MapPost("/open", () => gate.TrySetResult());
app.MapPost("/ballast/{mebibytes}", request =>
{
    while (ballast.Count < request.Route<int>("mebibytes"))
        ballast.Add(new byte[1 << 20]);
    return ballast.Count;
});
app.MapWebSocket().OnMessage((client, message) => client.SendJson(message.Bytes.Length));
app.OnStart(() => app.Process.Print("is running"));
app.Run();

[Wire]
internal sealed record Item(int Id, string Title, bool Done);
