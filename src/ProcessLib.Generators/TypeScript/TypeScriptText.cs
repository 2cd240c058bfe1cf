using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using ProcessLib.Generators.Contracts;

namespace ProcessLib.Generators.TypeScript;

/// <summary>Names, strings and comments as they are written in TypeScript.</summary>
internal static class TypeScriptText
{
    /// <summary>What cannot name a parameter or a type, and the names that the generated types use.</summary>
    public static readonly string[] Reserved =
    [
        "any", "arguments", "await", "bigint", "boolean", "break", "case", "catch", "class", "const", "continue", "debugger", "default",
        "delete", "do", "else", "enum", "eval", "export", "extends", "false", "finally", "for", "function", "if", "implements", "import",
        "in", "instanceof", "interface", "let", "never", "new", "null", "number", "object", "package", "private", "protected", "public",
        "return", "static", "string", "super", "switch", "symbol", "this", "throw", "true", "try", "typeof", "undefined", "unknown", "var",
        "void", "while", "with", "yield", "Integer", "Promise", "Record",
    ];

    public static string Literal(string text) =>
        "\"" + Regex.Replace(text, """[^ -~]|["\\]""", match => $"\\u{(int)match.Value[0]:x4}") + "\"";

    /// <summary>The name of a property. Bare, <c>new</c> would declare a constructor.</summary>
    public static string Key(string name) => name != "new" && Regex.IsMatch(name, @"^[A-Za-z_][A-Za-z0-9_]*\z") ? name : Literal(name);

    /// <summary>A C# name, less the few characters that C# allows and TypeScript does not.</summary>
    public static string Identifier(string name) => Regex.Replace(name, @"[^\p{L}\p{Nd}_]", "_");

    /// <summary>The summary of a symbol, as the lines of a comment: none or one.</summary>
    public static IEnumerable<string> Doc(ISymbol symbol) =>
        WitText.Doc(symbol).Select(line => $"/** {line.Substring("/// ".Length).Replace("*/", "*\\/").Replace('\u00A0', ' ')} */");

    public static IEnumerable<string> Indented(IEnumerable<string> lines) => lines.Select(line => line.Length == 0 ? "" : "  " + line);
}
