using Compute;
using ProcessLib;

var app = ProcessApp.Create();
app.Handle((JobOrder order) => Jobs.Run(order));
app.Run();
