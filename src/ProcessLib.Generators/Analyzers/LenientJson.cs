using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace ProcessLib.Generators.Analyzers;

/// <summary>
/// Reads JSON with comments and trailing commas into dictionaries, lists, strings and booleans. An analyzer cannot count on
/// System.Text.Json being loaded, but C#'s lexer knows these tokens.
/// </summary>
internal sealed class LenientJson
{
    private const int MaxDepth = 64;

    private readonly List<SyntaxToken> _tokens;
    private int _at;

    // The compiler decodes a file by its byte order mark. UTF-16 without one comes as ASCII with zeros between.
    private LenientJson(string text) => _tokens = [.. SyntaxFactory.ParseTokens(text.Replace("\0", "").Replace("\uFEFF", ""))];

    /// <summary>Gives null for text that is not JSON.</summary>
    public static object? Parse(string text)
    {
        try
        {
            var json = new LenientJson(text);
            var value = json.ReadValue(0);
            return json.Take(SyntaxKind.EndOfFileToken) ? value : null;
        }
        catch (FormatException)
        {
            return null;
        }
    }

    private object? ReadValue(int depth)
    {
        if (depth > MaxDepth)
            throw new FormatException();
        if (Take(SyntaxKind.OpenBracketToken))
        {
            var items = new List<object?>();
            ReadUntil(SyntaxKind.CloseBracketToken, () => items.Add(ReadValue(depth + 1)));
            return items;
        }

        if (Take(SyntaxKind.OpenBraceToken))
        {
            var fields = new Dictionary<string, object?>();
            ReadUntil(SyntaxKind.CloseBraceToken, () =>
            {
                var name = ReadValue(depth + 1) is string text && Take(SyntaxKind.ColonToken) ? text : throw new FormatException();
                fields[name] = ReadValue(depth + 1);
            });
            return fields;
        }

        Take(SyntaxKind.MinusToken);
        return _tokens[_at].Kind() is SyntaxKind.StringLiteralToken or SyntaxKind.NumericLiteralToken
            or SyntaxKind.TrueKeyword or SyntaxKind.FalseKeyword or SyntaxKind.NullKeyword
            ? _tokens[_at++].Value
            : throw new FormatException();
    }

    private void ReadUntil(SyntaxKind close, Action readMember)
    {
        while (!Take(close))
        {
            readMember();
            if (!Take(SyntaxKind.CommaToken) && !_tokens[_at].IsKind(close))
                throw new FormatException();
        }
    }

    private bool Take(SyntaxKind kind)
    {
        var isNext = _tokens[_at].IsKind(kind);
        if (isNext)
            _at++;
        return isNext;
    }
}
