using AppChecks;
using ProcessLib;

var app = ProcessApp.Create();
Interleaver.AddTo(app);
Logs.AddTo(app);
Ticker.AddTo(app);
app.Handle((byte[] data) => Hashes.Of(data));
app.Serve<IRelay>(new Relay(app.Process));
app.Run();
