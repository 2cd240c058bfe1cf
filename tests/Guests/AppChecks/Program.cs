using AppChecks;
using ProcessLib;

var app = ProcessApp.Create();
Interleaver.AddTo(app);
app.Run();
