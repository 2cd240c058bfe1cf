using Machine;
using ProcessLib;

var app = ProcessApp.Create();
var outside = app.MapExtension("/machine");
outside.Socket.OnOpen(_ => app.Process.Print("The extension has connected."));

app.Handle((MachineRequest request) => outside.CallAsync<MachineRequest, string>(request));
app.Run();
