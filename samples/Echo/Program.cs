using ProcessLib;

var process = ProcessContext.Current;
while (true)
{
    if (process.Receive() is IncomingRequest request)
        request.Respond(request.Body, request.Blob);
}
