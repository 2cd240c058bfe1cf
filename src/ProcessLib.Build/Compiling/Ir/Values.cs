namespace ProcessLib.Build.Compiling.Ir;

/// <summary>Where each value of a function comes from. It is good while the function's lines keep their places.</summary>
internal sealed class Values
{
    private readonly List<string> _code;
    private readonly Dictionary<string, int> _lines = [];

    public Values(List<string> code)
    {
        _code = code;
        for (var at = 0; at < code.Count; at++)
        {
            if (code[at][0] == '%')
                _lines[IrText.Defined(code[at]).ToString()] = at;
        }
    }

    /// <summary>The address that a load or a store has, or null.</summary>
    public static string? Accessed(string line) =>
        IrText.Operation(line) is var rest && (rest.StartsWith("load ") || rest.StartsWith("store "))
            && rest.IndexOf(", ptr ") is var at and >= 0
            ? rest.Slice(at + 6, IrText.TokenLength(rest[(at + 6)..])).ToString()
            : null;

    /// <summary>-1 for a parameter or a constant.</summary>
    public int LineOf(string value) => _lines.GetValueOrDefault(value, -1);

    /// <summary>The value that this is a cast of, or itself.</summary>
    public string Uncast(string value) => Step(value) is var (from, offset) && offset == 0 ? Uncast(from) : value;

    /// <summary>The value that this lies a fixed number of bytes from.</summary>
    public (string Base, int Offset) Address(string value) =>
        Step(value) is var (from, offset) && Address(from) is var start ? (start.Base, start.Offset + offset) : (value, 0);

    /// <summary>The address that this was loaded from, or null.</summary>
    public (string Base, int Offset)? Source(string value) =>
        LineOf(Uncast(value)) is var at and >= 0 && Accessed(_code[at]) is { } address ? Address(address) : null;

    /// <summary>For a cast, or the sum of a value and a number, that value and number.</summary>
    public (string From, int Offset)? Step(string value)
    {
        if (LineOf(value) is not (var at and >= 0) || IrText.Operation(_code[at]) is not (['i' or 'p' or 'a' or 'g', ..] and var operation))
            return null;
        return operation.ToString().Replace(" inbounds", "").Replace(" nuw", "").Split(' ') switch
        {
            ["inttoptr" or "ptrtoint", "i32" or "ptr", ['%', ..] and var from, "to", "i32" or "ptr"] => (from, 0),
            ["add", "i32", ['%', ..] and var from, var bytes] when int.TryParse(bytes, out var number) => (from[..^1], number),
            ["getelementptr", var type, "ptr", ['%', ..] and var from, "i32", var count]
                when SizeOf(type) is { } size && int.TryParse(count, out var number) =>
                (from[..^1], size * number),
            _ => null,
        };
    }

    private static int? SizeOf(string type) => type switch
    {
        "i8," => 1,
        "i16," => 2,
        "i32," or "ptr," or "float," => 4,
        "i64," or "double," => 8,
        _ => null,
    };
}
