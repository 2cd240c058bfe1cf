using System.Globalization;
using ProcessLib.Generators.Declarations;

namespace ProcessLib.Generators.Wit;

/// <summary>Parses one file. It stops at the first error, keeping what it has read.</summary>
internal sealed class WitParser
{
    private const int MaxNesting = 32;

    /// <summary>The least and most arguments of each type that takes any.</summary>
    private static readonly Dictionary<string, (int Least, int Most)> Generics = new()
    {
        ["list"] = (1, 1),
        ["option"] = (1, 1),
        ["result"] = (0, 2),
        ["tuple"] = (1, int.MaxValue),
        ["own"] = (1, 1),
        ["borrow"] = (1, 1),
        ["future"] = (0, 1),
        ["stream"] = (0, 1),
        ["error-context"] = (0, 0),
    };

    private readonly WitLexer _lexer;
    private readonly List<WitScope> _scopes = [];
    private WitToken _token;

    private WitParser(ApiFile file) => (_lexer, _token) = (new(file), new(file, default, "", false, ""));

    public static List<WitScope> Parse(ApiFile file, out WitException? error)
    {
        var parser = new WitParser(file);
        error = null;
        try
        {
            if (file.Text is null)
                throw new WitException(parser._token, "This file cannot be read as text. Save it as UTF-8.");
            parser.Advance();
            while (parser._token.Text.Length > 0)
                parser.TopLevelItem();
        }
        catch (WitException e)
        {
            error = e;
        }

        return parser._scopes;
    }

    private void TopLevelItem()
    {
        SkipGates();
        if (Accept("package"))
        {
            Path();
            Expect(";");
        }
        else if (Accept("interface"))
        {
            Scope(Name(), isWorld: false);
        }
        else if (Accept("world"))
        {
            Scope(Name(), isWorld: true);
        }
        else
        {
            throw Unexpected("'interface' or 'world'");
        }
    }

    private void Scope(WitToken name, bool isWorld)
    {
        var scope = new WitScope(name, isWorld);
        _scopes.Add(scope);
        Expect("{");
        while (!Accept("}"))
        {
            var first = _token;
            SkipGates();
            if (!TryDefinition(scope, first.Doc, first.Notes) && !(isWorld && TryWorldItem(scope)))
                throw Unexpected(
                    isWorld ? "'import', 'export', 'include' or '}'" : "'record', 'variant', 'enum', 'type', 'use', a function or '}'");
        }
    }

    private bool TryDefinition(WitScope scope, string doc, IReadOnlyList<string> notes)
    {
        var definitions = scope.Definitions;
        if (Accept("record"))
        {
            definitions.Add(new WitDefinition.Data(Name(), DeclarationKind.Record, Braced(Field), doc) { Notes = notes });
        }
        else if (Accept("variant"))
        {
            definitions.Add(Cases(DeclarationKind.Union, doc));
        }
        else if (Accept("enum"))
        {
            definitions.Add(Cases(DeclarationKind.Enum, doc));
        }
        else if (Accept("flags"))
        {
            definitions.Add(new WitDefinition.Opaque(Name(), "flags"));
            Braced(Name);
        }
        else if (Accept("resource"))
        {
            definitions.Add(new WitDefinition.Opaque(Name(), "a resource"));
            ResourceBody();
        }
        else if (Accept("type"))
        {
            var name = Name();
            Expect("=");
            definitions.Add(new WitDefinition.Alias(name, Type()) { Notes = notes });
            Expect(";");
        }
        else if (Accept("use"))
        {
            var from = Path();
            Expect(".");
            definitions.AddRange(Braced(() =>
            {
                var original = Name();
                return new WitDefinition.Use(Accept("as") ? Name() : original, from, original);
            }));
            Expect(";");
        }
        else if (_token.IsName && !scope.IsWorld)
        {
            var name = Name();
            if (!Accept(":"))
                throw new WitException(
                    name, $"Expected 'record', 'variant', 'enum', 'type', 'use' or a function, but found '{name.Text}'.");
            Function();
            definitions.Add(new WitDefinition.Function(name));
        }
        else
        {
            return false;
        }

        return true;
    }

    private bool TryWorldItem(WitScope world)
    {
        if (Accept("include"))
        {
            Path();
            if (Accept("with"))
                Braced(() => (Name(), Expect("as"), Name()));
            else
                Expect(";");
            return true;
        }

        if (!Accept("import") && !Accept("export"))
            return false;

        var name = Name();
        if (!Accept(":"))
        {
            world.Interfaces.Add(name);
            Expect(";");
        }
        else if (Accept("interface"))
        {
            Scope(name, isWorld: false);
        }
        else if (_token.IsName)
        {
            Path();
            Expect(";");
        }
        else
        {
            Function();
            world.Definitions.Add(new WitDefinition.Function(name));
        }

        return true;
    }

    private WitDefinition.Data Cases(DeclarationKind kind, string doc)
    {
        var name = Name();
        var cases = Braced(() =>
        {
            var @case = Name();
            var payload = kind == DeclarationKind.Union && Accept("(") ? Type() : null;
            if (payload is not null)
                Expect(")");
            return new WitMember(@case, payload, @case.Doc);
        });
        return cases.Count > 0
            ? new(name, kind, cases, doc)
            : throw new WitException(name, $"'{name.Text}' has no cases. Give it at least one.");
    }

    private WitMember Field()
    {
        var name = Name();
        Expect(":");
        return new(name, Type(), name.Doc);
    }

    private void ResourceBody()
    {
        if (Accept(";"))
            return;
        Expect("{");
        while (!Accept("}"))
        {
            SkipGates();
            if (Accept("constructor"))
            {
                Signature();
                continue;
            }

            Name();
            Expect(":");
            Accept("static");
            Function();
        }
    }

    private void Function()
    {
        Accept("async");
        Expect("func");
        Signature();
    }

    private void Signature()
    {
        Separated("(", ")", Field);
        if (Accept("->"))
        {
            if (Is("("))
                Separated("(", ")", Field);
            else
                Type();
        }

        Expect(";");
    }

    private WitType Type(int depth = 0)
    {
        if (depth > MaxNesting)
            throw new WitException(_token, $"This type is nested more than {MaxNesting} deep. Make a record of a part of it.");
        if (_token.IsName || WitStandard.Primitives.ContainsKey(_token.Text))
            return new(Advance(), []);
        if (!Generics.TryGetValue(_token.Text, out var count))
            throw Unexpected("a type");

        var head = Advance();
        var mayBeBlank = head.Text == "result";
        var arguments = !Is("<") ? [] : Separated("<", ">", () => mayBeBlank && Is("_") ? new(Advance(), []) : Type(depth + 1));
        return arguments.Count >= count.Least && arguments.Count <= count.Most
            ? new(head, arguments)
            : throw new WitException(head,
                $"'{head.Text}' cannot take {arguments.Count} types. Write it as in {head.Text}<{(count.Most > 1 ? "u32, " : "")}string>.");
    }

    /// <summary>Reads a name, which may have its package and version, as in <c>hyperware:process/standard@1.0.0</c>.</summary>
    private WitToken Path()
    {
        var last = Name();
        while (Accept(":") || Accept("/"))
            last = Name();
        if (Accept("@"))
            _ = _token.Text.Length > 0 && char.IsDigit(_token.Text[0]) ? Advance() : throw Unexpected("a version");
        return last;
    }

    /// <summary>Passes such marks as <c>@since(version = 1.0.0)</c>.</summary>
    private void SkipGates()
    {
        while (Accept("@"))
        {
            Name();
            Separated("(", ")", () => (Name(), Expect("="), Advance()));
        }
    }

    private List<T> Braced<T>(Func<T> item) => Separated("{", "}", item);

    private List<T> Separated<T>(string open, string close, Func<T> item)
    {
        var items = new List<T>();
        Expect(open);
        while (!Accept(close))
        {
            items.Add(item());
            if (!Is(close) && !Accept(","))
                throw Unexpected($"',' or '{close}'");
        }

        return items;
    }

    private WitToken Name() => _token.IsName ? Advance()
        : WitLexer.IsKeyword(_token.Text)
            ? throw new WitException(_token, $"'{_token.Text}' is a keyword. As a name, write '%{_token.Text}'.")
        : throw Unexpected("a name");

    private bool Is(string text) => !_token.IsName && _token.Text == text;

    private bool Accept(string text) => Is(text) && Advance() is not null;

    private WitToken Expect(string text) => Is(text) ? Advance() : throw Unexpected($"'{text}'");

    private WitToken Advance()
    {
        var token = _token;
        _token = _lexer.Next();
        return token;
    }

    private WitException Unexpected(string expected) => new(_token, $"Expected {expected}, but found " + _token.Text switch
    {
        "" => "the end of the file.",
        var text when text[0] is < ' ' or > '~' => $"the character U+{((int)text[0]).ToString("X4", CultureInfo.InvariantCulture)}.",
        var text => $"'{text}'.",
    });
}
