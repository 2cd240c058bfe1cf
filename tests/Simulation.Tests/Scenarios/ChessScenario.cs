using System.Net;
using Chess;

namespace ProcessLib.Tests;

/// <summary>Two players invite, move and resign whenever their own page lets them. Their nodes must come to agree on every game.</summary>
internal static class ChessScenario
{
    private const int Actions = 6, GamesKept = 5;

    public static async Task RunAsync(Simulation simulation)
    {
        var nodes = await simulation.StartAsync(2, node => node.InstallAsync(Repository.PathOf("samples/Chess")));
        var pages = Array.ConvertAll(nodes, node => node.CreateHttpClient("chess:chess:template.os"));
        List<Game> confirmed = [];
        await Task.WhenAll(PlayAsync(0), PlayAsync(1));
        await simulation.SettleAsync();

        var (ours, theirs) = (await AllAsync(pages[0]), await AllAsync(pages[1]));
        Check.Equal("the games", ours.Select(Summary), theirs.Select(Summary));
        Check.That(ours.Concat(theirs).All(game => game is { Unsent: [], Refusal: null }), "A message is unsent, or was refused.");
        foreach (var game in confirmed.Where(game => ours.Count < GamesKept || game.Number >= ours[^1].Number))
        {
            var final = ours.Find(other => other.Number == game.Number);
            Check.That(final?.Moves.Take(game.Moves.Count).SequenceEqual(game.Moves) == true, $"{Summary(game)} was confirmed, and lost.");
        }

        async Task PlayAsync(int side)
        {
            var (page, us, them) = (pages[side], nodes[side].Name, nodes[1 - side].Name);
            for (var action = 0; action < Actions; action++)
            {
                await simulation.PauseAsync();
                await simulation.TryAsync(async () =>
                {
                    var game = (await AllAsync(page)).FirstOrDefault();
                    var isOurTurn = game is not null && (game.Moves.Count % 2 == 0 ? game.White : game.Black) == us;
                    var move = game is { LegalMoves: [_, ..] moves } ? moves[simulation.Random.Next(moves.Count)] : null;
                    using var answer = move is null ? await page.PostAsync("/games", new StringContent($$"""{"id":"{{them}}"}"""))
                        : simulation.Random.Next(5) == 0 ? await page.DeleteAsync($"/games?id={them}")
                        : isOurTurn ? await page.PutAsync("/games", new StringContent($$"""{"id":"{{them}}","move":"{{move}}"}"""))
                        : null;
                    if (answer?.StatusCode == HttpStatusCode.OK)
                        confirmed.Add(Json.Deserialize<Game>(await answer.Content.ReadAsByteArrayAsync()));
                });
            }
        }
    }

    private static string Summary(Game game) => $"{game.Number} {game.White} [{string.Join(' ', game.Moves)}] {game.Ending} {game.Winner}";

    /// <summary>Latest first.</summary>
    private static async Task<List<Game>> AllAsync(HttpClient page) =>
    [
        .. Json.Deserialize<Dictionary<string, Game>>(await page.GetByteArrayAsync("/games")).Values
            .SelectMany(game => game.Earlier.Prepend(game)),
    ];
}
