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
app.OnStart(() => app.Process.Print("is running"));
app.Run();

[Wire]
internal sealed record Item(int Id, string Title, bool Done);
