using ProcessLib.Guest;

namespace ProcessLib.Http;

/// <summary>A small web app for <see cref="Rehearsal"/>: it binds routes and a socket, and answers a request with JSON.</summary>
internal static class WebRehearsal
{
    private static ReadOnlySpan<byte> Server => "http-server"u8;

    private static ReadOnlySpan<byte> Get =>
        """
        {"Http":{"source_socket_addr":"127.0.0.1:1","method":"GET","url":"http://localhost/self:package:publisher.os/a/1",
        "bound_path":"/self:package:publisher.os/a/:b","headers":{"c":"d"},"url_params":{"b":"1"},"query_params":{}}}
        """u8;

    public static Action[] Copies() => [Perform<int>, Perform<long>];

    private static void Perform<TCopy>()
        where TCopy : struct
    {
        var app = ProcessApp.Create();
        app.OnStart(() => Stage.Response(Server, isService: true, """{"Ok":null}"""u8));
        app.MapGet("/a/{b}", request =>
        {
            app.Stop();
            return new Sample(request.Route("b"), 1, true);
        });
        app.MapPost("/a", _ => Task.FromResult(""));
        app.MapWebSocket().OnMessage((_, _) => { });
        app.OnStart(() => Stage.Request(Server, isService: true, Get));
        app.Run();
    }

    [Wire]
    internal sealed record Sample(string Text, int Number, bool Flag);
}
