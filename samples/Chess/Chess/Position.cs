using System.Globalization;

namespace Chess;

/// <summary>The rules of chess, as what may follow one position.</summary>
/// <param name="Board">The squares from a8 to h1: <c>PNBRQK</c> for White, <c>pnbrqk</c> for Black, and a dot for none.</param>
/// <param name="WhiteToMove">Whose turn it is.</param>
/// <param name="Castling">The rights that are left, of <c>KQkq</c>.</param>
/// <param name="EnPassant">The square that a pawn has just passed over.</param>
/// <param name="QuietPlies">How many moves, of either side, have been neither a capture nor a pawn's.</param>
/// <param name="MoveNumber">Rises after each of Black's moves.</param>
public sealed record Position(string Board, bool WhiteToMove, string Castling, int? EnPassant, int QuietPlies, int MoveNumber)
{
    private const char Empty = '.';

    private static readonly (int Right, int Down)[] Straight = [(0, 1), (1, 0), (0, -1), (-1, 0)];
    private static readonly (int Right, int Down)[] Diagonal = [(1, 1), (1, -1), (-1, 1), (-1, -1)];
    private static readonly (int Right, int Down)[] Around = [.. Straight, .. Diagonal];
    private static readonly (int Right, int Down)[] Jumps = [(1, 2), (2, 1), (2, -1), (1, -2), (-1, -2), (-2, -1), (-2, 1), (-1, 2)];
    private static readonly (int Right, int Down)[] WhiteCaptures = [(-1, -1), (1, -1)];
    private static readonly (int Right, int Down)[] BlackCaptures = [(-1, 1), (1, 1)];
    private static readonly (char Right, int King, int Rook)[] Castles = [('K', 60, 63), ('Q', 60, 56), ('k', 4, 7), ('q', 4, 0)];

    public static Position Start { get; } = FromFen("rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR w KQkq - 0 1");

    public bool IsCheck => IsKingAttacked(WhiteToMove);

    /// <summary>Whether nobody can mate: the kings have one knight between them, or only bishops on one colour.</summary>
    public bool LacksMaterial
    {
        get
        {
            var others = Enumerable.Range(0, 64).Where(square => Kind(square) is not (Empty or 'k')).ToList();
            return others is [var only]
                ? Kind(only) is 'n' or 'b'
                : others.All(square => Kind(square) == 'b' && IsDark(square) == IsDark(others[0]));

            static bool IsDark(int square) => (square + (square / 8)) % 2 == 1;
        }
    }

    public static Position FromFen(string fen)
    {
        var fields = fen.Split(' ');
        var board = fields[0].Replace("/", "");
        for (var gap = 1; gap <= 8; gap++)
            board = board.Replace($"{gap}", new string(Empty, gap));
        return new(board, fields[1] == "w", fields[2].Trim('-'), fields[3] == "-" ? null : Move.Square(fields[3]), Number(4), Number(5));

        int Number(int field) => int.Parse(fields[field], CultureInfo.InvariantCulture);
    }

    public string ToFen()
    {
        var board = string.Join('/', Board.Chunk(8).Select(rank => new string(rank)));
        for (var gap = 8; gap >= 1; gap--)
            board = board.Replace(new string(Empty, gap), $"{gap}");
        var (castling, passed) = (Castling == "" ? "-" : Castling, EnPassant is { } square ? Move.Name(square) : "-");
        return $"{board} {(WhiteToMove ? 'w' : 'b')} {castling} {passed} {QuietPlies} {MoveNumber}";
    }

    public List<Move> LegalMoves()
    {
        var moves = CastlingMoves().ToList();
        for (var from = 0; from < 64; from++)
        {
            if (!Holds(from, WhiteToMove))
                continue;
            if (Kind(from) == 'p')
                moves.AddRange(PawnMoves(from));
            else
                moves.AddRange(Reach(from, Board[from]).Where(to => !Holds(to, WhiteToMove)).Select(to => new Move(from, to)));
        }

        moves.RemoveAll(move => After(move).IsKingAttacked(WhiteToMove));
        return moves;
    }

    /// <summary>The position after one of the <see cref="LegalMoves"/>.</summary>
    public Position After(Move move)
    {
        var (from, to, promotion) = move;
        var (board, isPawn, middle) = (Board.ToCharArray(), Kind(from) == 'p', (from + to) / 2);
        (board[from], board[to]) = (Empty, promotion is { } kind ? Piece(kind, WhiteToMove) : Board[from]);
        if (isPawn && to == EnPassant)
            board[to + (WhiteToMove ? 8 : -8)] = Empty;
        if (Kind(from) == 'k' && Math.Abs(to - from) == 2)
            (board[to > from ? from + 3 : from - 4], board[middle]) = (Empty, Piece('r', WhiteToMove));

        var castling = Castling;
        foreach (var (right, king, rook) in Castles)
        {
            if (from == king || from == rook || to == rook)
                castling = castling.Replace($"{right}", "");
        }

        var passed = isPawn && Math.Abs(to - from) == 16 ? middle : default(int?);
        return new(
            new string(board),
            !WhiteToMove,
            castling,
            passed,
            isPawn || Board[to] != Empty ? 0 : QuietPlies + 1,
            MoveNumber + (WhiteToMove ? 0 : 1));
    }

    /// <summary>Whether the two count as one for a draw by repetition.</summary>
    public bool Repeats(Position other) =>
        Board == other.Board
        && WhiteToMove == other.WhiteToMove
        && Castling == other.Castling
        && LegalMoves().SequenceEqual(other.LegalMoves());

    private static char Piece(char kind, bool white) => white ? char.ToUpperInvariant(kind) : kind;

    private char Kind(int square) => char.ToLowerInvariant(Board[square]);

    private bool Holds(int square, bool white) => Board[square] != Empty && char.IsAsciiLetterUpper(Board[square]) == white;

    /// <summary>The squares that a piece would attack from a square.</summary>
    private IEnumerable<int> Reach(int from, char piece)
    {
        var (steps, slides) = piece switch
        {
            'P' => (WhiteCaptures, false),
            'p' => (BlackCaptures, false),
            'N' or 'n' => (Jumps, false),
            'B' or 'b' => (Diagonal, true),
            'R' or 'r' => (Straight, true),
            _ => (Around, piece is 'Q' or 'q'),
        };
        foreach (var (right, down) in steps)
        {
            for (int x = (from % 8) + right, y = (from / 8) + down; x is >= 0 and < 8 && y is >= 0 and < 8; x += right, y += down)
            {
                yield return (y * 8) + x;
                if (!slides || Board[(y * 8) + x] != Empty)
                    break;
            }
        }
    }

    // An enemy attacks a square if a piece of its kind on that square would attack it back.
    private bool IsAttacked(int square, bool white) =>
        "qrbnpk".Any(kind => Reach(square, Piece(kind, white)).Any(other => Board[other] == Piece(kind, !white)));

    private bool IsKingAttacked(bool white) => IsAttacked(Board.IndexOf(Piece('k', white)), white);

    private IEnumerable<Move> PawnMoves(int from)
    {
        var (forward, home) = WhiteToMove ? (-8, 6) : (8, 1);
        var targets = Reach(from, Board[from]).Where(to => Holds(to, !WhiteToMove) || to == EnPassant).ToList();
        if (Board[from + forward] == Empty)
        {
            targets.Add(from + forward);
            if (from / 8 == home && Board[from + forward + forward] == Empty)
                targets.Add(from + forward + forward);
        }

        return targets.SelectMany(to => to / 8 is 0 or 7 ? "qrbn".Select(kind => new Move(from, to, kind)) : [new Move(from, to)]);
    }

    private IEnumerable<Move> CastlingMoves() =>
        from castle in Castles
        where Castling.Contains(castle.Right) && Holds(castle.King, WhiteToMove)
        let step = Math.Sign(castle.Rook - castle.King)
        where Reach(castle.King, 'r').Contains(castle.Rook) && !IsCheck && !IsAttacked(castle.King + step, WhiteToMove)
        select new Move(castle.King, castle.King + step + step);
}
