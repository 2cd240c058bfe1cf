using Api.FileTransfer;
using ProcessLib;

// A script runs once for each terminal line: download:__package__:__publisher__ fake2.dev.txt fake2.dev
Script.Run(arguments =>
{
    // The file's name may have spaces in it.
    if (arguments.Trim().Split(' ') is not [_, .., var node] words)
        throw new ArgumentException("usage: download NAME NODE");

    var process = ProcessContext.Current;
    var app = ProcessId.Parse("__package__:__package__:__publisher__");
    var download = new DownloadRequest(string.Join(' ', words[..^1]), app.At(node), IsRequestor: true);
    var started = process
        .Call<FileTransferRequest, FileTransferResponse.Download>(process.Local(app), new FileTransferRequest.Download(download))
        .Value;
    return started.IsOk ? $"Downloading {download.Name} from {node}" : throw new ArgumentException(started.Error);
});
