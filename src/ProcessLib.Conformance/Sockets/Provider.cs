using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using System.Threading.Channels;

namespace ProcessLib.Conformance;

/// <summary>An Ethereum provider that answers as its case tells it to: JSON-RPC over a WebSocket.</summary>
internal sealed class Provider
{
    private readonly Trial _trial;
    private readonly Channel<string> _calls = Channel.CreateUnbounded<string>();
    private readonly ConcurrentQueue<HttpText> _connections = new();
    private int _subscriptions;

    public Provider(Trial trial, string name)
    {
        _trial = trial;
        var listener = trial.Listen(name);
        trial.Vars[name] = $"ws://<{name}>/";
        _ = UntilClosed(async () =>
        {
            while (true)
            {
                var link = await listener.Accept();
                _ = UntilClosed(() => Serve(link));
            }
        });
    }

    /// <summary>Gives the <c>result</c> or <c>error</c> member for a method. For null it never answers, and for "" it hangs up.</summary>
    public Func<string, string?> Answers { get; set; } = _ => "\"result\":\"0x1\"";

    public IReadOnlyCollection<HttpText> Connections => _connections;

    /// <summary>The calls that it has had and <see cref="Got"/> has not yet taken.</summary>
    public int Calls => _calls.Reader.Count;

    /// <summary>Checks the next call, written as its method, a space and its params.</summary>
    public async Task Got(string call)
    {
        _trial.Note($"provider: waits for {call}");
        _trial.Vars.Expect("The call to the provider", await _calls.Reader.ReadAsync(_trial.Token), call);
    }

    /// <summary>Waits for these calls, passing over any others.</summary>
    public async Task GotInAnyOrder(params string[] calls)
    {
        _trial.Note($"provider: waits for {string.Join(" and ", calls)}");
        for (var missing = calls.ToHashSet(); missing.Count > 0;)
            missing.Remove(await _calls.Reader.ReadAsync(_trial.Token));
    }

    /// <summary>Notifies its nth subscription, counted from 1.</summary>
    public Task Notify(int subscription, string result) => _connections.Last().Link.Send(
        Frame.Text,
        $$"""{"jsonrpc":"2.0","method":"eth_subscription","params":{"subscription":"0x{{subscription}}","result":{{result}} } }""");

    public void HangUp() => _connections.Last().Link.Dispose();

    private static async Task UntilClosed(Func<Task> work)
    {
        try
        {
            await work();
        }
        catch (Exception e)
            when (e is IOException or OperationCanceledException or ObjectDisposedException or System.Net.Sockets.SocketException)
        {
            // The case is over, or the node hung up.
        }
    }

    private async Task Serve(Link link)
    {
        var handshake = await link.ReadHttp();
        _connections.Enqueue(handshake);
        await link.AcceptUpgrade(handshake);
        while (await link.Receive(Frame.Text) is (Frame.Text or Frame.Binary, var payload))
        {
            var call = JsonNode.Parse(payload)!;
            var method = (string)call["method"]!;
            _calls.Writer.TryWrite($"{method} {call["params"]?.ToJsonString() ?? "null"}");
            var answer = Answers(method);
            if (answer == "")
                break;
            if (method == "eth_subscribe" && answer?.StartsWith("\"result\"", StringComparison.Ordinal) == true)
                answer = $"\"result\":\"0x{Interlocked.Increment(ref _subscriptions)}\"";
            if (answer is not null)
                await link.Send(Frame.Text, $$"""{"jsonrpc":"2.0","id":{{call["id"]!.ToJsonString()}},{{answer}} }""");
        }

        link.Dispose();
    }
}
