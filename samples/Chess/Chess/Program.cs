using Chess;
using ProcessLib;

var app = ProcessApp.Create();
var us = app.Process.Address.Node;
var club = new Club(app);

// A page gets the games when it connects, and each change once it is saved.
var pages = app.MapWebSocket().OnOpen(page => page.SendJson(new Push<List<Game>>("games", [.. club.Shown().Values])));
club.Changed += game => pages.BroadcastJson(new Push<Game>("game_update", game));

// The local player acts through these routes, which need the node's login.
app.MapGet("/games", club.Shown).ReadOnly();

app.MapPost("/games", (Invitation invitation) =>
{
    var id = invitation.Id;
    var white = invitation.White ?? (invitation.Black == us ? id : us);
    var black = invitation.Black ?? (white == us ? id : us);
    if (id == us || id == Address.OurNode || !Address.TryParse($"{id}@{app.Process.Address.Process}", out var peer) || !peer.IsValid)
        throw new RequestRefusedException("Give the name of another node, such as bob.os.");
    if (club.Latest(id) is { Ending: null })
        throw new RequestRefusedException($"You have a game with {id} already. Finish or resign it first.");
    return club.Tell(club.Start(id, white, black), _ => new PeerMessage.NewGame(white, black));
});

app.MapPut("/games", (Turn turn) =>
    club.Tell(Find(turn.Id).Play(us, turn.Move), game => new PeerMessage.Play(game.Moves.Count - 1, turn.Move)));

app.MapDelete("/games", (string? id) =>
    club.Tell(Find(id) is { Ending: null } game ? game.Resign(us) : Result.Err("The game is over."), _ => new PeerMessage.Resign()));

app.ServeUi();
app.AddToHomepage("Chess", icon: Convert.ToBase64String(app.Process.Vfs.PackageDrive.File("ui/icon.svg").ReadAllBytes()));
app.Run();

Game Find(string? id) =>
    club.Latest(id ?? "") ?? throw new RequestRefusedException("There is no such game. Its id is the other node's name.");

[Wire]
sealed record Invitation(string Id, string? White, string? Black);

[Wire]
sealed record Turn(string Id, string Move);

[Wire]
sealed record Push<T>(string Kind, T Data);
