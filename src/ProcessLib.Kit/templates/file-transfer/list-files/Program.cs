using Api.FileTransfer;
using ProcessLib;

// A script runs once for each terminal line: list-files:__package__:__publisher__ fake2.dev
Script.Run(arguments =>
{
    if (arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries) is not [var node])
        throw new ArgumentException("usage: list-files NODE");

    var app = ProcessId.Parse("__package__:__package__:__publisher__").At(node);
    var files = ProcessContext
        .Current.Call<FileTransferRequest, FileTransferResponse.ListFiles>(app, new FileTransferRequest.ListFiles())
        .Value;
    return $"files on {node}:"
        + string.Concat(files.Select(file => $"\n{file.Size, 12}  {file.Name.Split('/')[^1].ReplaceLineEndings(" ")}"));
});
