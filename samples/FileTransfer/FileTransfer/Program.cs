using Api.FileTransfer;
using ProcessLib;
using ProcessLib.Http;
using ProcessLib.Vfs;

const int MaxSaveBytes = 64 << 20;

var process = ProcessContext.Current;
if (Worker.IsWorker(process))
{
    Worker.Run(process);
    return;
}

// The shelf deals with other processes and nodes. The rest of this file is the page's side.
var app = ProcessApp.Create();
var shelf = new FileShelf(app);

var pages = app.MapWebSocket().OnJson((InboundSocket page, PageRequest.Download download) =>
{
    // A listing gives paths.
    var name = download.Name.Split('/')[^1];
    if (shelf.Fetch(name, download.Target) is { IsOk: false } refusal)
        page.SendJson(new Push<Failure>("error", new(name, refusal.Error)));
});
shelf.Progressed += progress => pages.BroadcastJson(new Push<ProgressRequest>("progress", progress));
shelf.Failed += (name, error) => pages.BroadcastJson(new Push<Failure>("error", new(name, error)));

app.MapGet("/files", async request =>
{
    if (request.Query("node") is not { } node)
        return shelf.List();
    if (!Address.TryParse($"{node}@{process.Address.Process}", out var peer) || !peer.IsValid)
        throw new HttpStatusException(400, "Give the name of a node, such as bob.os.");
    try
    {
        return await process.CallAsync<FileTransferRequest, FileTransferResponse.ListFiles>(peer, new FileTransferRequest.ListFiles());
    }
    catch (SendException)
    {
        throw new HttpStatusException(503, $"{node} did not answer. Check that it is running File Transfer.");
    }
});

app.MapPost("/files", request =>
{
    var uploads = request.ReadForm().Files;
    if (uploads.Count == 0 || !uploads.All(upload => FileShelf.IsFileName(upload.FileName)))
        throw new HttpStatusException(400, "Send one or more files, each with a plain name.");
    if (request.Header("If-None-Match") == "*" && uploads.Any(upload => shelf.Drive.File(upload.FileName).Exists()))
        throw new HttpStatusException(412, "There is a file of that name already.");
    foreach (var upload in uploads)
        shelf.Drive.File(upload.FileName).WriteAllBytes(upload.Content);
    return shelf.List();
});

app.MapGet("/file", (string name) => Find(name) is var file && file.GetLength() <= MaxSaveBytes
    ? HttpReply.Download(file.ReadAllBytes(), name)
    : throw new HttpStatusException(400, $"{name} is over {MaxSaveBytes >> 20} MiB. Take it from the vfs folder in the node's home."));

app.MapDelete("/file", (string name) =>
{
    Find(name).Delete();
    return shelf.List();
});

app.ServeUi();
app.AddToHomepage("File Transfer", icon: Convert.ToBase64String(process.Vfs.PackageDrive.File("ui/icon.svg").ReadAllBytes()));
app.Run();

VfsFile Find(string name) => FileShelf.IsFileName(name) && shelf.Drive.File(name) is var file && file.Exists()
    ? file
    : throw new HttpStatusException(404, "There is no such file.");

[Wire]
abstract record PageRequest
{
    public sealed record Download(string Name, Address Target) : PageRequest;
}

[Wire]
sealed record Push<T>(string Kind, T Data);

[Wire]
sealed record Failure(string Name, string Error);
