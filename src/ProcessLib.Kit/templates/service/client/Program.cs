using Api;
using Api.Echo;
using ProcessLib;

var app = ProcessApp.Create();
var echo = AppEnvironment.Connect().Echo;

app.OnStart(async () =>
{
    for (var value = 0; value < 3; value++)
        Console.WriteLine($"got a reply: {await echo.PingAsync(value)}");
});

// In the terminal: m our@client:__package__:__publisher__ 42 -a 5
app.Handle((int value) => echo.PingAsync(value));

app.RunInBackground(async stopping =>
{
    // Replies go to their calls, so only what the server pushes comes here.
    await foreach (var message in echo.Reader.ReadAllAsync(stopping))
    {
        if (message is Welcome welcome)
            Console.WriteLine(welcome.Text);
    }

    // The server has gone, so end too. The manifest restarts this process, which then waits for the next server.
    app.Stop();
});

app.Run();
