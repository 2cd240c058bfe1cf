using System.Buffers;

namespace ProcessLib.Build.Compiling.Ir;

/// <summary>Reads single lines of LLVM's text form, as Mono's compiler has them.</summary>
internal static class IrText
{
    private static readonly SearchValues<char> NameCharacters =
        SearchValues.Create("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.$-");

    /// <summary>The length of the name, or quoted text, that this starts with.</summary>
    public static int TokenLength(ReadOnlySpan<char> text) => text switch
    {
        ['"', .. var quoted] => quoted.IndexOf('"') + 2,
        [_, '"', .. var quoted] => quoted.IndexOf('"') + 3,
        _ => text[1..].IndexOfAnyExcept(NameCharacters) is var length and >= 0 ? length + 1 : text.Length,
    };

    public static bool IsLabel(string line) => line[^1] == ':';

    /// <summary>The value that the instruction defines, or nothing.</summary>
    public static ReadOnlySpan<char> Defined(string line) => line[0] == '%' ? line.AsSpan(0, TokenLength(line)) : [];

    /// <summary>The instruction, without the value that it defines.</summary>
    public static ReadOnlySpan<char> Operation(string line) => line[0] == '%' ? line.AsSpan(TokenLength(line) + " = ".Length) : line;

    public static bool Is(string line, string operation) => Operation(line).StartsWith(operation);

    /// <summary>What the instruction calls, by name or as a value. Null if it is no call.</summary>
    public static string? Callee(string line)
    {
        var rest = Operation(line);
        if (!rest.StartsWith("notail call ") && !rest.StartsWith("call ") && !rest.StartsWith("invoke ") && !rest.StartsWith("tail call "))
            return null;
        while (rest.IndexOfAny('@', '%') is var at and >= 0)
        {
            var token = rest.Slice(at, TokenLength(rest[at..]));
            rest = rest[(at + token.Length)..];
            if (rest is ['(', ..])
                return token.ToString();
        }

        return "";
    }

    /// <summary>Whether it calls a function, and not one of LLVM's own operations.</summary>
    public static bool IsCall(string line) => Callee(line) is { } callee && !callee.StartsWith("@llvm.", StringComparison.Ordinal);

    /// <summary>The values, labels and types that the instruction names.</summary>
    public static List<string> Operands(string line)
    {
        List<string> operands = [];
        for (var rest = Operation(line); rest.IndexOf('%') is var at and >= 0; rest = rest[(at + operands[^1].Length)..])
            operands.Add(rest.Slice(at, TokenLength(rest[at..])).ToString());
        return operands;
    }
}
