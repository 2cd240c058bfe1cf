using Api.FileTransfer;
using ProcessLib;

PackageTest.Run("__package__-test", test =>
{
    var app = ProcessId.Parse("__package__:__package__:__publisher__");
    var (ours, theirs) = (app.At(test.Nodes[0]), app.At(test.Nodes[1]));
    var wanted = List(theirs).Single();
    test.Check(!List(ours).Contains(wanted));

    var download = new FileTransferRequest.Download(new DownloadRequest(wanted.Name.Split('/')[^1], theirs, IsRequestor: true));
    test.Check(Ask(ours, download) is FileTransferResponse.Download { Value.IsOk: true });

    // A file is listed only once it is whole. The tester fails a test that takes too long.
    while (!List(ours).Contains(wanted))
        test.Process.Sleep(TimeSpan.FromMilliseconds(100));

    IReadOnlyList<SharedFile> List(Address at) => ((FileTransferResponse.ListFiles)Ask(at, new FileTransferRequest.ListFiles())).Value;

    FileTransferResponse Ask(Address at, FileTransferRequest request) =>
        test.Process.Call<FileTransferRequest, FileTransferResponse>(at, request, TimeSpan.FromSeconds(30));
});
