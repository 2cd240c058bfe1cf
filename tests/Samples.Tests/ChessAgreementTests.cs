using System.Text;
using Chess;

namespace ProcessLib.Tests;

/// <summary>The two nodes come to the same games, whatever happens between them.</summary>
[TestFixture(false)]
[TestFixture(true)]
public sealed class ChessAgreementTests(bool likeHyperdrive) : ChessFixture(likeHyperdrive: likeHyperdrive)
{
    [Test]
    public async Task After_any_order_of_play_cuts_and_restarts([Range(1, 8)] int seed)
    {
        var random = new Random(seed);
        var mishaps = new Mishaps(
            Network,
            [Alice.Test, Bob.Test],
            async (name, adapt) => (name == "alice.os" ? Alice = await StartAsync(name, adapt) : Bob = await StartAsync(name, adapt)).Test,
            random);
        await mishaps.BeginAsync();

        for (var step = 0; step < 80; step++)
        {
            var (player, id) = random.Next(2) == 0 ? (Alice, "bob.os") : (Bob, "alice.os");
            var game = (await GamesAsync(player)).GetValueOrDefault(id);
            if (random.Next(3) == 0)
                await mishaps.OneAsync();
            else if (game is not { Ending: null })
                await InviteAsync(player, asWhite: random.Next(2) == 0);
            else if (random.Next(8) == 0)
                await ResignAsync(player);
            else
                await SendAsync(player, "PUT", $$"""{"id":"{{id}}","move":"{{game.LegalMoves[random.Next(game.LegalMoves.Count)]}}"}""");
        }

        await mishaps.EndAsync();
        var agreed = await AgreedAsync();
        Assert.That(agreed.Earlier.Prepend(agreed).Select(game => game.Refusal), Is.All.Null);
    }

    [Test]
    public async Task Invitations_that_cross_give_one_game()
    {
        await ApartAsync(async () =>
        {
            await InviteAsync(Alice);
            await PlayAsync(Alice, "e2e4");
            await InviteAsync(Bob);
            await PlayAsync(Bob, "d2d4");
        });

        var game = await AgreedAsync();
        Assert.That((game.White, game.Moves.Single(), game.Ending), Is.EqualTo(("alice.os", "e2e4", (string?)null)));
    }

    [TestCase(null, "both resigning at once", null)]
    [TestCase("d8h4", "checkmate", "bob.os")]
    [TestCase("a7a6", "resignation", "bob.os")]
    public async Task An_ending_that_crosses_a_resignation_and_a_rematch_is_the_same_on_both_sides(string? move, string ending, string? winner)
    {
        await InviteAsync(Alice);
        await MovesAsync("f2f3 e7e5 g2g4");

        await ApartAsync(async () =>
        {
            await ResignAsync(Alice);
            await InviteAsync(Alice);
            await (move is null ? ResignAsync(Bob) : PlayAsync(Bob, move));
        });

        var game = await AgreedAsync();
        Assert.That((game.Ending, game.Earlier.Single().Ending, game.Earlier[0].Winner), Is.EqualTo(((string?)null, ending, winner)));
    }

    [Test]
    public async Task A_move_that_the_other_node_refuses_ends_the_game_and_a_new_one_can_start()
    {
        await InviteAsync(Alice);
        await MovesAsync("e2e4 e7e5");
        await LoseDataAsync();

        await PlayAsync(Alice, "g1f3");
        await Network.AdvanceAsync(TimeSpan.FromMinutes(1));
        var game = await GameAsync(Alice);
        Assert.That((game.Ending, game.Refusal), Is.EqualTo(("refusal", "That fits no game of ours.")));

        await InviteAsync(Bob);
        await Network.WaitUntilIdleAsync();
        Assert.That(await GameAsync(Alice), Has.Property("White").EqualTo("bob.os").And.Property("Ending").Null);
    }

    [Test]
    public async Task The_first_versions_state_opens_and_its_unsent_move_arrives()
    {
        const string Start = """
            "white":"alice.os","black":"bob.os","board":"","check":false,"ending":null,"winner":null
            """;
        await ReplaceStateAsync(Alice, $$$"""
            {"bob.os":{"id":"bob.os",{{{Start}}},"moves":["e2e4"],"legal_moves":["e7e5"],"unsent":[{"Play":{"ply":0,"move":"e2e4"}}]}}
            """);
        await ReplaceStateAsync(Bob, $$$"""{"alice.os":{"id":"alice.os",{{{Start}}},"moves":[],"legal_moves":["e2e4"],"unsent":[]}}""");
        await Network.AdvanceAsync(TimeSpan.FromMinutes(1));

        await PlayAsync(Bob, "e7e5");
        await Network.WaitUntilIdleAsync();

        Assert.That((await AgreedAsync()).Moves, Is.EqualTo(["e2e4", "e7e5"]));
    }

    private async Task ReplaceStateAsync(Peer peer, string json)
    {
        peer.Node.Kill(App);
        await peer.Test.AddProbe(App.ToString()).RunAsync(process => process.SetStateBytes(Encoding.UTF8.GetBytes(json)));
        peer.Node.Kill(App);
        await peer.Node.InstallAsync(Repository.PathOf("samples/Chess"));
    }

    private async Task ApartAsync(Func<Task> act)
    {
        Network.Cut(Alice.Test, Bob.Test);
        await act();
        await Network.WaitUntilIdleAsync();
        Network.Heal(Alice.Test, Bob.Test);
        await Network.AdvanceAsync(TimeSpan.FromMinutes(1));
    }

    private async Task<Game> AgreedAsync()
    {
        var (ours, theirs) = (await GameAsync(Alice), await GameAsync(Bob));
        Assert.That(ours.Earlier.Prepend(ours).Select(Facts), Is.EqualTo(theirs.Earlier.Prepend(theirs).Select(Facts)));
        Assert.That(ours.Unsent.Concat(theirs.Unsent), Is.Empty);
        return ours;

        static string Facts(Game game) => $"{game.Number} {game.White} {string.Join(',', game.Moves)} {game.Ending} {game.Winner}";
    }
}
