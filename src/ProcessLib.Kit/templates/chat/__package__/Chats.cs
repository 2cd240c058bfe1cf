using ProcessLib;
using ProcessLib.Reliable;

/// <summary>This node's chats. A message is saved first, and then sent until the other node has it, which takes it once.</summary>
sealed class Chats
{
    private readonly ProcessApp _app;
    private readonly AppState<Saved> _state;
    private readonly ReliableSender _outbox;

    public Chats(ProcessApp app)
    {
        (_app, _state) = (app, app.State(() => new Saved([], new(), new())));
        app.UseInbox(() => _state.Value.Inbox);
        _outbox = app.UseOutbox(() => _state.Value.Outbox);
        _outbox.OnSettled(sent =>
        {
            var lines = All[sent.Target.Node];
            var index = lines.FindLastIndex(line => line.Pending == sent.Number);
            lines[index] = lines[index] with { Pending = null, Refusal = sent.Refusal };
            app.AfterSave(() => Settled?.Invoke());
        });
    }

    /// <summary>A line has been saved. Gives the other node's name too.</summary>
    public event Action<string, Line>? Added;

    /// <summary>A line of ours has arrived, or has been refused.</summary>
    public event Action? Settled;

    /// <summary>
    /// The lines, by the other node's name. All of a state is checked after each call: keep a long past in app.Dictionary.
    /// </summary>
    public Dictionary<string, List<Line>> All => _state.Value.Chats;

    public void Hear(string node, string text)
    {
        Add(node, new Line(node, text));
        _app.AfterSave(() => _app.Process.Print($"{node}: {text.ReplaceLineEndings(" ")}"));
    }

    public void Send(SendRequest request)
    {
        if (!Address.TryParse($"{request.Target}@{_app.Process.Address.Process}", out var peer) || !peer.IsValid)
            throw new RequestRefusedException("Give the name of a node, such as bob.os.");
        var sent = _outbox.Send<IChat>(peer, chat => chat.Send(request));
        Add(peer.Node, new Line(_app.Process.Address.Node, request.Message, Pending: sent.Number));
    }

    private void Add(string node, Line line)
    {
        All.TryAdd(node, []);
        All[node].Add(line);
        _app.AfterSave(() => Added?.Invoke(node, line));
    }
}

/// <summary>A message. Until one of ours has arrived, it has its number in the outbox, or why the other node refused it.</summary>
[Wire, WireSkipIfNull]
public sealed record Line(string Author, string Content, long? Pending = null, string? Refusal = null);

[Wire]
sealed record Saved(Dictionary<string, List<Line>> Chats, Outbox Outbox, Inbox Inbox);
