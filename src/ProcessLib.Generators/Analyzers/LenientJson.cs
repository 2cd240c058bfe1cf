using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Text;

namespace ProcessLib.Generators.Analyzers;

/// <summary>A JSON value and the place of its first token. A list has these as its items, and an object as its names and values.</summary>
internal sealed record PlacedJson(object? Value, TextSpan Span);

/// <summary>
/// Reads JSON with comments and trailing commas into dictionaries, lists, strings and booleans. An analyzer cannot count on
/// System.Text.Json being loaded, but C#'s lexer knows these tokens.
/// </summary>
internal sealed class LenientJson
{
    // A compiler's artifact can hold a syntax tree.
    private const int MaxDepth = 256;

    private readonly List<SyntaxToken> _tokens;
    private int _at;

    private LenientJson(string text) => _tokens = [.. SyntaxFactory.ParseTokens(text)];

    /// <summary>The compiler decodes a file by its byte order mark. UTF-16 without one comes as ASCII with zeros between.</summary>
    public static string Clean(string text) => text.Replace("\0", "").Replace("\uFEFF", "");

    /// <summary>Gives null for text that is not JSON.</summary>
    public static object? Parse(string text) => ParsePlaced(Clean(text), out _) is { } value ? Unplace(value) : null;

    /// <summary>Reads cleaned text, or gives null and the token at which it stops being JSON.</summary>
    public static PlacedJson? ParsePlaced(string text, out SyntaxToken stop)
    {
        var json = new LenientJson(text);
        try
        {
            var value = json.ReadValue(0);
            return json._tokens[json._at].IsKind(SyntaxKind.EndOfFileToken) ? value : null;
        }
        catch (FormatException)
        {
            return null;
        }
        finally
        {
            stop = json._tokens[json._at];
        }
    }

    private static object? Unplace(PlacedJson json) => json.Value switch
    {
        List<PlacedJson> items => items.ConvertAll(Unplace),
        List<(PlacedJson Name, PlacedJson Value)> fields =>
            fields.GroupBy(field => (string)field.Name.Value!).ToDictionary(same => same.Key, same => Unplace(same.Last().Value)),
        var value => value,
    };

    private PlacedJson ReadValue(int depth)
    {
        var place = _tokens[_at].Span;
        if (depth > MaxDepth)
            throw new FormatException();
        if (Take(SyntaxKind.OpenBracketToken))
        {
            var items = new List<PlacedJson>();
            ReadUntil(SyntaxKind.CloseBracketToken, () => items.Add(ReadValue(depth + 1)));
            return new(items, place);
        }

        if (Take(SyntaxKind.OpenBraceToken))
        {
            var fields = new List<(PlacedJson Name, PlacedJson Value)>();
            ReadUntil(SyntaxKind.CloseBraceToken, () =>
            {
                var name = ReadValue(depth + 1);
                fields.Add(
                    name.Value is string && Take(SyntaxKind.ColonToken) ? (name, ReadValue(depth + 1)) : throw new FormatException());
            });
            return new(fields, place);
        }

        Take(SyntaxKind.MinusToken);
        return _tokens[_at].Kind() is SyntaxKind.StringLiteralToken or SyntaxKind.NumericLiteralToken
            or SyntaxKind.TrueKeyword or SyntaxKind.FalseKeyword or SyntaxKind.NullKeyword
            ? new(_tokens[_at++].Value, place)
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
