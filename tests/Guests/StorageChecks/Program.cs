using ProcessLib;
using StorageChecks;

// Runs the check that a request names, and answers with what it saw.
var process = ProcessContext.Current;
if (process.Address.Process.Name == "notes")
{
    Notes.Run();
    return;
}

if (process.Address.Process.Name == "shelf")
{
    Shelf.Run();
    return;
}

while (true)
{
    if (await process.ReceiveAsync() is not IncomingRequest request)
        continue;
    request.Respond(request.Text switch
    {
        "files" => await Files.CheckAsync(process),
        "stream" => Files.Stream(process),
        "key-value" => await Databases.KeyValueAsync(process),
        "sqlite" => await Databases.SqliteAsync(process),
        "values" => Databases.Values(process),
        _ => "no such check",
    });
}
