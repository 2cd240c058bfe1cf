using Chess;

namespace ProcessLib.Tests;

public sealed class ChessRulesTests
{
    // The six standard perft positions, with their published counts of move sequences.
    [TestCase("rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR w KQkq - 0 1", 4, 197_281)]
    [TestCase("r3k2r/p1ppqpb1/bn2pnp1/3PN3/1p2P3/2N2Q1p/PPPBBPPP/R3K2R w KQkq - 0 1", 3, 97_862)]
    [TestCase("8/2p5/3p4/KP5r/1R3p1k/8/4P1P1/8 w - - 0 1", 4, 43_238)]
    [TestCase("r3k2r/Pppp1ppp/1b3nbN/nP6/BBP1P3/q4N2/Pp1P2PP/R2Q1RK1 w kq - 0 1", 4, 422_333)]
    [TestCase("rnbq1k1r/pp1Pbppp/2p5/8/2B5/8/PPP1NnPP/RNBQK2R w KQ - 1 8", 3, 62_379)]
    [TestCase("r4rk1/1pp1qppp/p1np1n2/2b1p1B1/2B1P1b1/P1NP1N2/1PP1QPPP/R4RK1 w - - 0 10", 3, 89_890)]
    public void Perft(string fen, int depth, int expected)
    {
        var start = Position.FromFen(fen);
        Assert.That(start.ToFen(), Is.EqualTo(fen));
        Assert.That(Count(start, depth), Is.EqualTo(expected));

        static int Count(Position position, int depth) =>
            depth == 1 ? position.LegalMoves().Count : position.LegalMoves().Sum(move => Count(position.After(move), depth - 1));
    }

    [TestCase("f2f3 e7e5 g2g4 d8h4", "checkmate", "b.os")]
    [TestCase("e2e3 a7a5 d1h5 a8a6 h5a5 h7h5 h2h4 a6h6 a5c7 f7f6 c7d7 e8f7 d7b7 d8d3 b7b8 d3h7 b8c8 f7g6 c8e6", "stalemate", null)]
    [TestCase("g1f3 g8f6 f3g1 f6g8 g1f3 g8f6 f3g1 f6g8", "repetition", null)]
    public void A_game_ends_at_its_last_move_and_takes_no_more(string moves, string ending, string? winner)
    {
        var game = Played(moves);
        Assert.That((game.Ending, game.Winner), Is.EqualTo((ending, winner)));
        Assert.That(game.Play("a.os", "a2a3").Error, Is.EqualTo("The game is over."));
        Assert.That(game.Resign("b.os"), Is.EqualTo(game));
    }

    [Test]
    public void A_promotion_must_name_its_piece()
    {
        var game = Played("a2a4 b7b5 a4b5 h7h6 b5b6 h6h5 b6a7 h5h4");
        Assert.That(game.Play("a.os", "a7b8").IsOk, Is.False);
        Assert.That(game.Play("a.os", "a7b8k").IsOk, Is.False);
        Assert.That(game.Play("a.os", "a7b8n").Value.Board, Is.EqualTo("rNbqkbnr/2ppppp1/8/8/7p/8/1PPPPPPP/RNBQKBNR b KQkq - 0 5"));
    }

    [Test]
    public void Fifty_quiet_moves_each_are_a_draw()
    {
        // Only the knights move, and never to a position that has been seen.
        var (game, position, random) = (Played(""), Position.Start, new Random(1));
        HashSet<string> seen = [position.Board];
        while (game.Ending is null)
        {
            var move = position.LegalMoves().OrderBy(_ => random.Next()).First(move =>
                position.Board[move.From] is 'n' or 'N'
                && position.After(move) is { QuietPlies: > 0, IsCheck: false } next
                && seen.Add(next.Board));
            (game, position) = (game.Play(position.WhiteToMove ? "a.os" : "b.os", move.ToString()).Value, position.After(move));
        }

        Assert.That((game.Ending, game.Moves.Count), Is.EqualTo(("the fifty-move rule", 100)));
    }

    [TestCase("8", ExpectedResult = true)]
    [TestCase("N7", ExpectedResult = true)]
    [TestCase("B1b5", ExpectedResult = true)]
    [TestCase("Bb6", ExpectedResult = false)]
    [TestCase("N1n5", ExpectedResult = false)]
    [TestCase("P7", ExpectedResult = false)]
    public bool Too_little_material_cannot_mate(string rank) => Position.FromFen($"7k/8/8/8/{rank}/8/8/7K w - - 0 1").LacksMaterial;

    private static Game Played(string moves) => moves.Split(' ', StringSplitOptions.RemoveEmptyEntries)
        .Aggregate(Game.Start("b.os", "a.os", "b.os"), (game, move) => game.Play(game.Moves.Count % 2 == 0 ? "a.os" : "b.os", move).Value);
}
