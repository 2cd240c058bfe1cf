using Chess;
using Microsoft.Extensions.Logging;
using ProcessLib;
using ProcessLib.Http;

var app = ProcessApp.Create();
var us = app.Process.Address.Node;
var games = app.State<Dictionary<string, Game>>();
var inviting = new HashSet<string>();
var pages = app.MapWebSocket();

// The local player acts through these routes, which need the node's login.
app.MapGet("/games", () => games.Value).ReadOnly();

app.MapPost("/games", async (Invitation invitation) =>
{
    var id = invitation.Id;
    var white = invitation.White ?? (invitation.Black == us ? id : us);
    var black = invitation.Black ?? (white == us ? id : us);
    if (id == us || id == Address.OurNode || !Address.TryParse($"{id}@{app.Process.Address.Process}", out var peer) || !peer.IsValid)
        throw new HttpStatusException(400, "Give the name of another node, such as bob.os.");
    if (!ArePlayers(id, white, black))
        throw new HttpStatusException(400, $"One of white and black must be {us}, and the other {id}.");
    if (games.Value.GetValueOrDefault(id) is { Ending: null } || !inviting.Add(id))
        throw new HttpStatusException(400, $"You have a game with {id} already. Finish or resign it first.");
    try
    {
        await DeliverAsync(id);
        var answer =
            await TellAsync(id, new PeerMessage.NewGame(white, black))
            ?? throw new HttpStatusException(503, $"{id} did not answer. Check that it is running Chess.");
        return answer.IsOk ? Save(Game.Start(id, white, black)) : throw new HttpStatusException(400, $"{id} declined: {answer.Error}");
    }
    finally
    {
        inviting.Remove(id);
    }
});

app.MapPut("/games", (Turn turn) => Find(turn.Id).Play(us, turn.Move).TryGetValue(out var game, out var problem)
    ? SaveAndSend(game, new PeerMessage.Play(game.Moves.Count - 1, turn.Move))
    : throw new HttpStatusException(400, problem));

app.MapDelete("/games", request => Find(request.Query("id")) is { Ending: null } game
    ? SaveAndSend(game.Resign(us), new PeerMessage.Resign())
    : throw new HttpStatusException(400, "The game is over."));

// The opponent acts by message. The network proves its node, and that name alone picks the game and the side that moves.
app.Handle((PeerMessage message, HandlerContext from) => Hear(from.Source.Node, message)).RemoteOnly();

app.Every(TimeSpan.FromSeconds(10), () => Task.WhenAll(games.Value.Keys.ToList().Select(DeliverAsync)));
app.ServeUi();
app.AddToHomepage("Chess", icon: Convert.ToBase64String(app.Process.Vfs.PackageDrive.File("ui/icon.svg").ReadAllBytes()));
app.Run();

Result<Unit, string> Hear(string them, PeerMessage message)
{
    var game = games.Value.GetValueOrDefault(them);
    Result<Game, string> outcome = message switch
    {
        PeerMessage.NewGame when inviting.Contains(them) => Result.Err("Our invitations crossed. Try again."),
        PeerMessage.NewGame when game is { Ending: null, Moves.Count: > 0 } => Result.Err("Our last game has not ended."),
        PeerMessage.NewGame(var white, var black) when ArePlayers(them, white, black) => Game.Start(them, white, black),
        PeerMessage.Play(var ply, var move) when ply == game?.Moves.Count => game.Play(them, move),
        PeerMessage.Play(var ply, var move) when move == game?.Moves.ElementAtOrDefault(ply) => game,
        PeerMessage.Resign when game is not null => game.Resign(them),
        _ => Result.Err("That fits no game of ours."),
    };
    if (!outcome.IsOk)
        return Result.Err(outcome.Error);
    Save(outcome.Value);
    return Result.Ok();
}

bool ArePlayers(string them, string white, string black) => (white, black) == (us, them) || (white, black) == (them, us);

Game Find(string? id) =>
    games.Value.GetValueOrDefault(id ?? "")
    ?? throw new HttpStatusException(400, "There is no such game. Its id is the other node's name.");

Game Save(Game game)
{
    pages.BroadcastJson(new Push("game_update", game));
    return games.Value[game.Id] = game;
}

// A move stands once it is made, and is sent until it is confirmed. So a lost message or response cannot set the two boards apart.
Game SaveAndSend(Game game, PeerMessage message)
{
    app.RunInBackground(_ => DeliverAsync(game.Id));
    return Save(game with { Unsent = [.. game.Unsent, message] });
}

async Task DeliverAsync(string id)
{
    while (games.Value.GetValueOrDefault(id)?.Unsent is [var next, ..] && await TellAsync(id, next) is { } answer)
    {
        if (!answer.IsOk)
            app.Logger.LogWarning("{Node} refused {Message}. If your boards differ, resign and start again.", id, next);

        // Other handlers ran during the await, so look again.
        var game = games.Value[id];
        Save(game with { Unsent = [.. game.Unsent.Where(message => message != next)] });
    }
}

async Task<Result<Unit, string>?> TellAsync(string node, PeerMessage message)
{
    try
    {
        return await app.Process.CallAsync<PeerMessage, Result<Unit, string>>(app.Process.Address.Process.At(node), message);
    }
    catch (SendException)
    {
        return null;
    }
}

[Wire]
sealed record Invitation(string Id, string? White, string? Black);

[Wire]
sealed record Turn(string Id, string Move);

[Wire]
sealed record Push(string Kind, Game Data);
