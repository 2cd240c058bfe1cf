namespace Chess;

/// <summary>A move between squares, which are numbered from a8 (0) to h1 (63). Castling is the king's move.</summary>
public readonly record struct Move(int From, int To, char? Promotion = null)
{
    public static int Square(string name) => (('8' - name[1]) * 8) + name[0] - 'a';

    public static string Name(int square) => $"{(char)('a' + (square % 8))}{(char)('8' - (square / 8))}";

    /// <summary>Reads what <see cref="ToString"/> wrote. Check other text against the legal moves first.</summary>
    public static Move Parse(string text) => new(Square(text), Square(text[2..]), text.Length > 4 ? text[4] : null);

    /// <summary>The move in UCI notation: <c>e2e4</c>, or <c>e7e8q</c>.</summary>
    public override string ToString() => $"{Name(From)}{Name(To)}{Promotion}";
}
