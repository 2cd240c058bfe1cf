using System.Text;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis.Text;
using ProcessLib.Generators.Declarations;

namespace ProcessLib.Generators.Wit;

internal sealed class WitLexer(ApiFile file)
{
    private static readonly HashSet<string> Keywords =
    [
        "as", "async", "bool", "borrow", "char", "constructor", "enum", "error-context", "export", "f32", "f64", "flags", "from", "func",
        "future", "import", "include", "interface", "list", "option", "own", "package", "record", "resource", "result", "s16", "s32", "s64",
        "s8", "static", "stream", "string", "tuple", "type", "u16", "u32", "u64", "u8", "use", "variant", "with", "world",
    ];

    private static readonly Regex Kebab = new("^([a-z][a-z0-9]*|[A-Z][A-Z0-9]*)(-([a-z0-9]+|[A-Z0-9]+))*$");
    private static readonly Regex Number = new(@"\G[0-9]+([.+-][0-9A-Za-z]+)*");

    private readonly string _text = file.Text ?? "";
    private List<string> _notes = [];
    private int _at;

    public static bool IsKeyword(string word) => Keywords.Contains(word);

    public WitToken Next()
    {
        var doc = SkipTrivia();
        var start = _at;
        if (_at == _text.Length)
            return Token(start, doc);

        if (Number.Match(_text, _at) is { Success: true } number)
        {
            _at += number.Length;
            return Token(start, doc);
        }

        if (_text[_at] == '%' || char.IsLetter(_text[_at]))
            return Word(doc);
        _at += At("->") ? 2 : 1;
        return Token(start, doc);
    }

    private WitToken Word(string doc)
    {
        var start = _at++;
        while (_at < _text.Length && (char.IsLetterOrDigit(_text[_at]) || _text[_at] is '_' or '-') && !At("->"))
            _at++;
        var token = Token(start, doc);
        var word = token.Text.TrimStart('%');
        if (Kebab.IsMatch(word))
            return token with { Text = word, IsName = word != token.Text || !IsKeyword(word) };

        var better = Naming.Apply(NamingStyle.Kebab, word);
        throw new WitException(token, $"'{token.Text}' is not a WIT name, which is ASCII words joined by hyphens. " +
            (Kebab.IsMatch(better) ? $"Write '{better}'." : "Write one like 'file-name'."));
    }

    private WitToken Token(int start, string doc = "") =>
        new(file, TextSpan.FromBounds(start, _at), _text.Substring(start, _at - start), false, doc) { Notes = _notes };

    private bool At(string mark) => string.CompareOrdinal(_text, _at, mark, 0, mark.Length) == 0;

    private string SkipTrivia()
    {
        var doc = new StringBuilder();
        _notes = [];
        while (_at < _text.Length)
        {
            var start = _at;
            var isDoc = At("///") || (At("/**") && !At("/**/"));
            if (At("//"))
            {
                _at = _text.IndexOfAny(['\n', '\r'], _at) is >= 0 and var end ? end : _text.Length;
                if (isDoc)
                    doc.Append(_text, start + 3, _at - start - 3);
                else
                    _notes.Add(_text.Substring(start + 2, _at - start - 2).Trim());
            }
            else if (At("/*"))
            {
                SkipBlockComment();
                if (isDoc)
                    doc.Append(_text, start + 3, _at - start - 5);
            }
            else if (_text[_at] is ' ' or '\t' or '\n' or '\r')
            {
                _at++;
            }
            else
            {
                break;
            }
        }

        return doc.ToString();
    }

    private void SkipBlockComment()
    {
        _at += 2;
        var opening = Token(_at - 2);
        for (var depth = 1; depth > 0;)
        {
            if (_at >= _text.Length)
                throw new WitException(opening, "This comment does not end. Close it with */.");
            var step = At("/*") ? 1 : At("*/") ? -1 : 0;
            depth += step;
            _at += step == 0 ? 1 : 2;
        }
    }
}
