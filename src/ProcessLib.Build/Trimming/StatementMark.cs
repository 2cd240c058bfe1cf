namespace ProcessLib.Build.Trimming;

/// <summary>The number that marks a statement. It stands apart from <see cref="StatementStep"/>, which loads only with the trimmer.</summary>
/// <param name="Method">Tells the method from most others.</param>
/// <param name="Offset">The statement's place in the method's IL.</param>
internal readonly record struct StatementMark(int Method, int Offset)
{
    public const int OffsetBits = 20;
    public const int MethodBits = 11;

    public int Number => (Method << OffsetBits) | Offset;

    public static StatementMark Of(int number) => new(number >> OffsetBits, number & ((1 << OffsetBits) - 1));
}
