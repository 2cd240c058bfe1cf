using System.Text;
using ProcessLib;
using ProcessLib.Reliable;

namespace Chess;

/// <summary>This node's games. A change stands once it is made, and the outbox gets it to the other node.</summary>
internal sealed class Club
{
    private const int GamesKeptForNode = 5;

    private readonly ProcessApp _app;
    private readonly AppState<Saved> _state;
    private readonly ReliableSender _outbox;

    public Club(ProcessApp app)
    {
        _app = app;
        _state = app.State(() => new Saved([], new(), new()), (Dictionary<string, Game> first) => new([.. first.Values], new(), new()));
        _outbox = app.UseOutbox(() => _state.Value.Outbox);
        _outbox.OnSettled(Settle);
        app.UseInbox(() => _state.Value.Inbox);
        app.OnStart(() => Games.FindAll(game => game.Unsent.Count > 0).ForEach(game => Send(game with { Unsent = [] }, game.Unsent)));

        // The network proves the opponent's node, and that name alone picks the side that moves.
        app.Handle((PeerMessage message, HandlerContext from) => Hear(from.Source.Node, NumberIn(from.Request.Metadata), message))
            .RemoteOnly();
    }

    /// <summary>Gives the latest game with a node, once a change to it is saved.</summary>
    public event Action<Game>? Changed;

    private string Us => _app.Process.Address.Node;

    private List<Game> Games => _state.Value.Games;

    public Game? Latest(string node) => With(node).FirstOrDefault();

    public Dictionary<string, Game> Shown() => Games.Select(game => game.Id).Distinct().ToDictionary(node => node, Shown);

    /// <summary>
    /// Of two invitations that cross, both nodes play the one with the higher number. One node's are odd, so they never tie.
    /// </summary>
    public Result<Game, string> Start(string node, string white, string black, long number = 0)
    {
        if ((white, black) != (Us, node) && (white, black) != (node, Us))
            return Result.Err($"One of white and black must be {Us}, and the other {node}.");
        var next = Math.Max((Latest(node)?.Number / 2 ?? 0) + 1, _app.Process.Time.GetUtcNow().ToUnixTimeMilliseconds());
        var parity = string.CompareOrdinal(Us, node) < 0 ? 1 : 0;
        return Game.Start(node, white, black) with { Number = number != 0 ? number : (2 * next) + parity };
    }

    /// <summary>Keeps a change that our player has made, and tells the other node.</summary>
    public Game Tell(Result<Game, string> change, Func<Game, PeerMessage> message) =>
        change.TryGetValue(out var game, out var problem) ? Send(game, [message(game)]) : throw new RequestRefusedException(problem);

    // A message names its game in its metadata, so that the bodies stay those of the first version.
    private static long NumberIn(string? metadata) =>
        Json.TryDeserialize<About>(Encoding.UTF8.GetBytes(metadata ?? ""), out var about) ? about.Game : 0;

    private IEnumerable<Game> With(string node) => Games.Where(game => game.Id == node).OrderByDescending(game => game.Number);

    // A game or a message without a number is the first version's, which knew only the latest game.
    private Game? Find(string node, long number) =>
        With(node).FirstOrDefault(game => number == 0 || game.Number == 0 || game.Number == number);

    private Game Shown(string node) => Latest(node)! with
    {
        Earlier = [.. With(node).Skip(1)],
        Unsent = [.. _state.Value.Outbox.Pending.Where(sent => sent.Target.Node == node)
            .Select(sent => Json.Deserialize<PeerMessage>(sent.Request.Body.Span))],
    };

    private Game Send(Game game, IEnumerable<PeerMessage> messages)
    {
        var peer = _app.Process.Address.Process.At(game.Id);
        foreach (var message in messages)
            _outbox.Send(new Request(peer, Json.Serialize(message)) { Metadata = $"{{\"game\":{game.Number}}}" });
        Keep(game);
        return Shown(game.Id);
    }

    private void Keep(Game game)
    {
        Games.RemoveAll(old => (old.Id, old.Number) == (game.Id, game.Number));
        Games.Add(game);
        Games.RemoveAll(With(game.Id).Skip(GamesKeptForNode).ToList().Contains);
        _app.AfterSave(() => Changed?.Invoke(Shown(game.Id)));
    }

    private Result<Unit, string> Hear(string node, long number, PeerMessage message)
    {
        var game = Find(node, number);
        Result<Game, string> change = message switch
        {
            // Only a game that both have moved in is surely not an invitation of ours that crossed this one.
            PeerMessage.NewGame when Latest(node) is { Ending: null } last && last.Moves.Count > (number == 0 ? 0 : 1) =>
                Result.Err("Our last game has not ended."),
            PeerMessage.NewGame(var white, var black) when number == 0 || game?.Number != number => Start(node, white, black, number),
            PeerMessage.Play(var ply, var move) when ply == game?.Moves.Count => game.Hear(node, move),

            // The first version has no outbox, and may send a move again.
            PeerMessage.Play(var ply, var move) when move == game?.Moves.ElementAtOrDefault(ply) => game,
            PeerMessage.Resign when game is not null => game.Resign(node),
            _ => Result.Err("That fits no game of ours."),
        };
        if (change.IsOk)
            Keep(change.Value);
        return change.IsOk ? Result.Ok() : Result.Err(change.Error);
    }

    private void Settle(OutboxMessage sent)
    {
        var refusal = sent.Refusal ?? (sent.Response!.ReadJson<Result<Unit, string>>() is { IsOk: false } answer ? answer.Error : null);
        if (Find(sent.Target.Node, NumberIn(sent.Request.Metadata)) is { } game)
            Keep(refusal is null ? game : game.Refused(refusal));
    }
}

[Wire]
internal sealed record Saved(List<Game> Games, Outbox Outbox, Inbox Inbox);

[Wire]
internal sealed record About(long Game);
