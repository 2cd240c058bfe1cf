using ProcessLib;
using TypedEcho;

var process = ProcessContext.Current;
if (process.Address.Process.Name == Pinger.Server)
    Pinger.RunServer(process);
if (process.Address.Process.Name == Pinger.Client)
    Pinger.RunClient(process);
if (process.Address.Process.Name == Toggler.Server)
    Toggler.RunServer();
if (process.Address.Process.Name == Toggler.Client)
    Toggler.RunClient(process);
if (process.Address.Process.Name == Roles.Changer)
    Roles.RunChanger(process);
if (process.Address.Process.Name.StartsWith(Roles.Caller, StringComparison.Ordinal))
    Roles.RunCaller(process);

var app = ProcessApp.Create();
app.Handle((ItemRequest.Toggle toggle) => new Item(toggle.Id, toggle.Title, !toggle.Done));
app.Run();
