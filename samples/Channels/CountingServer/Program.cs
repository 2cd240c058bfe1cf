using Api;
using Api.Counter;
using ProcessLib;

// The same kind of server as the echo server, as an app with a task for each client.
var app = ProcessApp.Create();
app.ServeClients(AppEnvironment.Connect().Startup, async (client, stopping) =>
{
    ulong total = 0;
    await foreach (var message in client.Channel.Reader.ReadAllAsync(stopping))
    {
        if (message is Count)
            await client.Channel.Writer.WriteAsync(new CountReply(++total), stopping);
    }
});
app.Run();
