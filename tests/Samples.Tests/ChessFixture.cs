using Chess;

namespace ProcessLib.Tests;

public abstract class ChessFixture(bool asComponent = false, bool likeHyperdrive = false)
    : SampleFixture("Chess", "chess", "/games", asComponent, likeHyperdrive)
{
    protected static Task<(int Status, string Text)> SendAsync(Peer peer, string method, string? body = null, string query = "") =>
        peer.User.AskAsync(method, $"/games{query}", body);

    protected static async Task<Dictionary<string, Game>> GamesAsync(Peer peer) =>
        Json.Deserialize<Dictionary<string, Game>>(await peer.User.GetByteArrayAsync("/games"));

    protected static async Task<Game> GameAsync(Peer peer) => (await GamesAsync(peer)).Values.Single();

    protected static Task InviteAsync(Peer player, bool asWhite = true) =>
        SendAsync(player, "POST", $$"""{"id":"{{OpponentOf(player)}}","{{(asWhite ? "white" : "black")}}":"{{player.Node.Name}}"}""");

    protected static Task ResignAsync(Peer player) => SendAsync(player, "DELETE", query: $"?id={OpponentOf(player)}");

    protected static async Task PlayAsync(Peer player, string move)
    {
        var answer = await SendAsync(player, "PUT", $$"""{"id":"{{OpponentOf(player)}}","move":"{{move}}"}""");
        Assert.That(answer.Status, Is.EqualTo(200), answer.Text);
    }

    /// <summary>Plays a move, and waits until the other node has it.</summary>
    protected async Task MoveAsync(Peer player, string move)
    {
        await Network.WaitUntilIdleAsync();
        await PlayAsync(player, move);
        await Network.WaitUntilIdleAsync();
        Assert.That((await GameAsync(player)).Unsent, Is.Empty);
    }

    /// <summary>Alice has the first.</summary>
    protected async Task MovesAsync(string moves)
    {
        foreach (var (ply, move) in moves.Split(' ').Index())
            await MoveAsync(ply % 2 == 0 ? Alice : Bob, move);
    }

    /// <summary>Starts Bob's node again with no games, as one with a temporary home would.</summary>
    protected async Task LoseDataAsync()
    {
        await Bob.Test.DisposeAsync();
        Directory.Delete(HomeOf("bob.os"), recursive: true);
        Bob = await StartAsync("bob.os");
    }

    private static string OpponentOf(Peer player) => player.Node.Name == "alice.os" ? "bob.os" : "alice.os";
}
