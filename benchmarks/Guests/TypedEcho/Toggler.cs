using ProcessLib;

namespace TypedEcho;

[Contract]
public interface IToggler
{
    Item Toggle(ulong id, string title, bool done);
}

/// <summary>The same call, as a message with the same bytes.</summary>
[Wire]
public abstract record TogglerCall
{
    [WireTuple]
    public sealed record Toggle(ulong Id, string Title, bool Done) : TogglerCall;
}

[Wire]
public sealed record ToggleOrder(bool UsesClient, int Count);

/// <summary>The two sides of <c>call-client</c>.</summary>
public sealed class Toggler : IToggler
{
    public const string Client = "toggle-client";
    public const string Server = "toggle-server";

    private const string Title = "Water the plants";

    public static void RunServer()
    {
        var app = ProcessApp.Create();
        app.Serve<IToggler>(new Toggler());
        app.Run();
    }

    public static void RunClient(ProcessContext process)
    {
        var server = process.Local(new ProcessId(Server, process.Package));
        var client = process.Client<IToggler>(server);
        while (true)
        {
            var order = (IncomingRequest)process.Receive();
            var (usesClient, count) = order.ReadJson<ToggleOrder>();
            for (var id = 0UL; id < (ulong)count; id++)
            {
                var item = usesClient
                    ? client.Toggle(id, Title, done: false)
                    : process.Call<TogglerCall, Item>(server, new TogglerCall.Toggle(id, Title, Done: false));
                if (item.Id != id || !item.Done)
                    throw new InvalidOperationException($"Call {id} got a wrong reply.");
            }

            order.Respond("");
        }
    }

    public Item Toggle(ulong id, string title, bool done) => new(id, title, !done);
}
