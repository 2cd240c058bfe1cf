// Runs the command in each request's body through the bare functions of `standard`, and answers with what it saw, as text.
using ProcessLib;
using Workbench;

var standard = ProcessContext.Current.Standard;
while (true)
{
    if (standard.Receive() is not IncomingRequest request)
        continue;
    if (request.Text == "exit")
        return;
    standard.SendResponse(Commands.Run(standard, request));
}
