using System.Net;
using System.Net.WebSockets;
using ProcessLib.Http;
using ProcessLib.ReferenceHost;

namespace ProcessLib.Testing;

/// <summary>A test's WebSocket to a simulated node. It hands messages to and from the server's own queue for the socket.</summary>
internal sealed class MemorySocketLine(World world, NodeRun run, string process) : ISocketLine
{
    private readonly Queue<(WebSocketMessageType Type, byte[] Bytes)> _inbox = new();
    private SocketPump? _pump;
    private Func<WsMessageType, ReadOnlyMemory<byte>, Task>? _deliver;
    private bool _isCut;

    public int QueuedMessages
    {
        get
        {
            Collect();
            return _inbox.Count;
        }
    }

    public WebSocketCloseStatus? CloseStatus { get; private set; }

    public string? CloseReason => null;

    private bool HasEnded => _isCut || run.Scheduler.IsDown || _pump!.IsClosing;

    /// <exception cref="HttpRequestException">There is no such socket, or the node crashed.</exception>
    public async Task OpenAsync(Uri url)
    {
        var http = MemoryEntrance.ContextOf("GET", url);
        var serving = new MemoryEntrance(MemoryEntrance.ServerOf(run.Node), this).EnterAsync(http, url);
        await Until(() => _pump is not null || serving.IsCompleted || run.Scheduler.IsDown).ConfigureAwait(false);
        if (_pump is null && run.Scheduler.IsDown)
            throw new HttpRequestException(HttpRequestError.ResponseEnded, $"{run.Name} crashed before it had answered.");
        if (_pump is null)
        {
            var status = (HttpStatusCode)http.Response.StatusCode;
            throw new HttpRequestException($"{url.AbsolutePath} answered {(int)status}: it has no WebSocket.", null, status);
        }
    }

    /// <summary>The server's side, which lasts until the socket has ended.</summary>
    public async Task CarryAsync(SocketPump pump, Func<WsMessageType, ReadOnlyMemory<byte>, Task> deliver)
    {
        (_pump, _deliver) = (pump, deliver);
        await world.Turns.UntilAsync(() => Collect() || HasEnded, run.Scheduler.Services).ConfigureAwait(false);
        if (!_isCut && !run.Scheduler.IsDown)
            CloseStatus ??= pump.CloseStatus;
        pump.Close();
    }

    public Task SendAsync(ReadOnlyMemory<byte> bytes, WebSocketMessageType type) => world.Test.Leave(() =>
    {
        if (HasEnded)
            return Task.FromException(new WebSocketException(WebSocketError.InvalidState, "The WebSocket has closed."));
        world.Note(Happening.Request, TraceEvent.Test, process, $"socket {TraceEvent.Show(bytes.Span)}");
        return Deliver(type == WebSocketMessageType.Text ? WsMessageType.Text : WsMessageType.Binary, bytes.ToArray());
    });

    public async Task<(WebSocketMessageType Type, byte[] Bytes)?> NextAsync()
    {
        while (QueuedMessages == 0 && !HasEnded)
            await Until(() => QueuedMessages > 0 || HasEnded).ConfigureAwait(false);
        return _inbox.TryDequeue(out var message) ? message : null;
    }

    public Task WaitForCloseAsync() => Until(() => run.Scheduler.IsDown || _pump!.IsOver);

    public Task CloseAsync(WebSocketCloseStatus status, string? reason) => world.Test.Leave(async () =>
    {
        if (HasEnded)
            return;
        (_pump!.Closure, CloseStatus) = (new() { Code = (int)status, Reason = reason }, WebSocketCloseStatus.NormalClosure);
        await Deliver(WsMessageType.Close, default).ConfigureAwait(false);
        _pump.Close();
    });

    public Task CutAsync()
    {
        _isCut = true;
        return WaitForCloseAsync();
    }

    private Task Until(Func<bool> condition) => world.Turns.UntilAsync(condition, world.Test.Actor);

    private Task Deliver(WsMessageType type, ReadOnlyMemory<byte> bytes)
    {
        var delivery = _deliver!(type, bytes);
        return Until(() => delivery.IsCompleted || run.Scheduler.IsDown);
    }

    /// <summary>Takes what the app has pushed, as a client that reads at once would. Gives false, so that a wait can do it.</summary>
    private bool Collect()
    {
        while (!_isCut && _pump!.TryTake(out var message))
        {
            if (message.Type is not (WsMessageType.Text or WsMessageType.Binary))
                continue;
            var type = message.Type == WsMessageType.Text ? WebSocketMessageType.Text : WebSocketMessageType.Binary;
            _inbox.Enqueue((type, message.Payload.ToArray()));
            world.Note(Happening.Response, process, TraceEvent.Test, $"socket {TraceEvent.Show(message.Payload.Span)}");
        }

        return false;
    }
}
