using ProcessLib;

namespace Chess;

/// <summary>What one node tells the other. The response is a <c>Result&lt;Unit, string&gt;</c>.</summary>
[Wire]
public abstract record PeerMessage
{
    public sealed record NewGame(string White, string Black) : PeerMessage;

    /// <summary>A move, and how many came before it.</summary>
    public sealed record Play(int Ply, string Move) : PeerMessage;

    public sealed record Resign : PeerMessage;
}

/// <summary>One node's copy of a game, as it is stored and as the page gets it.</summary>
/// <param name="Id">The other node's name.</param>
/// <param name="White">The node that plays White.</param>
/// <param name="Black">The node that plays Black.</param>
[Wire]
public sealed record Game(string Id, string White, string Black)
{
    private const string Resignation = "resignation";

    /// <summary>The position in FEN.</summary>
    public string Board { get; init; } = "";

    public IReadOnlyList<string> Moves { get; init; } = [];

    /// <summary>What the side to move may play, so that the page needs no rules.</summary>
    public IReadOnlyList<string> LegalMoves { get; init; } = [];

    public bool Check { get; init; }

    /// <summary>How the game ended, or null while it goes on.</summary>
    public string? Ending { get; init; }

    public string? Winner { get; init; }

    /// <summary>For the page, what the other node has yet to confirm. Only the first version of Chess stored it here.</summary>
    public IReadOnlyList<PeerMessage> Unsent { get; init; } = [];

    /// <summary>Tells two nodes' games apart, and is higher for a later one. The first version had none.</summary>
    [WireDefault]
    public long Number { get; init; }

    /// <summary>Why the other node turned down one of our messages, which ends the game.</summary>
    public string? Refusal { get; init; }

    /// <summary>For the page, the games with that node before this one, latest first.</summary>
    [WireDefault]
    public IReadOnlyList<Game> Earlier { get; init; } = [];

    private string ToMove => Moves.Count % 2 == 0 ? White : Black;

    public static Game Start(string id, string white, string black) => new Game(id, white, black).Judged();

    /// <summary>The game after a node's move, or why it may not make it.</summary>
    public Result<Game, string> Play(string player, string move) =>
        Ending is not null ? Result.Err("The game is over.")
        : player != ToMove ? Result.Err($"It is {ToMove}'s turn.")
        : !LegalMoves.Contains(move) ? Result.Err("That is not a legal move. Write one as e2e4, or e7e8q for a promotion.")
        : (this with { Moves = [.. Moves, move] }).Judged();

    /// <summary>A move can cross our resignation. It then counts first, as it did on the other node, so that both boards agree.</summary>
    public Result<Game, string> Hear(string player, string move) =>
        Ending != Resignation || Winner != player ? Play(player, move)
        : (this with { Ending = null, Winner = null }).Judged().Play(player, move).TryGetValue(out var game, out var problem)
            ? game.Resign(Opponent(player))
            : Result.Err(problem);

    public Game Resign(string player) =>
        Ending is null ? Ended(Resignation, Opponent(player))
        : Ending == Resignation && Winner == player ? Ended("both resigning at once")
        : this;

    public Game Refused(string reason) => (Ending is null ? Ended("refusal") : this) with { Refusal = Refusal ?? reason };

    private string Opponent(string player) => player == White ? Black : White;

    private Game Ended(string ending, string? winner = null) => this with { Ending = ending, Winner = winner, LegalMoves = [] };

    private Game Judged()
    {
        List<Position> history = [Position.Start];
        foreach (var move in Moves)
            history.Add(history[^1].After(Move.Parse(move)));
        var now = history[^1];
        var game = this with
        {
            Board = now.ToFen(),
            Check = now.IsCheck,
            LegalMoves = now.LegalMoves().ConvertAll(move => move.ToString()),
        };
        return game.LegalMoves is [] ? game.Check ? game.Ended("checkmate", Opponent(ToMove)) : game.Ended("stalemate")
            : now.LacksMaterial ? game.Ended("insufficient material")
            : now.QuietPlies >= 100 ? game.Ended("the fifty-move rule")
            : history.Count(now.Repeats) >= 3 ? game.Ended("repetition")
            : game;
    }
}
