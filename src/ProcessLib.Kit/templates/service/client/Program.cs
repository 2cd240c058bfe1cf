using Api;
using Api.Echo;
using ProcessLib;

var app = ProcessApp.Create();
var echo = AppEnvironment.Connect().Echo;

app.OnStart(async () =>
{
    for (var value = 0; value < 3; value++)
        Console.WriteLine($"got a reply: {await PingAsync(value)}");
});

// In the terminal: m our@client:__package__:__publisher__ 42 -a 5
app.Handle((int value) => PingAsync(value));

// When the server goes, end too. The manifest restarts this process, which then waits for the next server.
app.RunInBackground(async _ =>
{
    await echo.Reader.Completion;
    app.Stop();
});

app.Run();

async Task<int> PingAsync(int value)
{
    await echo.Writer.WriteAsync(new Ping(value));
    return ((PingReply)await echo.Reader.ReadAsync()).Value;
}
