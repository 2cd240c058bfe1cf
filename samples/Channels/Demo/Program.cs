using System.Text;
using Api;
using Api.Counter;
using Api.Echo;
using ProcessLib;
using ProcessLib.Channels;

var environment = await AppEnvironment.ConnectAsync();
for (var value = 0; value < 10; value++)
    Console.WriteLine($"got a reply: {await environment.Echo.PingAsync(value)}");

// One end moves to the server, with the data that already waits in it.
var (ours, theirs) = ProcessContext.Current.Channels.CreatePair();
ours.Send(new Data("hello"u8.ToArray()));
environment.Echo.Send(new Connect(theirs));
if (await ours.Reader.ReadAsync() is Data(var bytes))
    Console.WriteLine($"got data back on a moved channel: {Encoding.UTF8.GetString(bytes.Span)}");

// A call has a blocking twin, for code with no await.
for (var i = 0; i < 3; i++)
    Console.WriteLine($"the counting server says {environment.Counter.Count()}");
