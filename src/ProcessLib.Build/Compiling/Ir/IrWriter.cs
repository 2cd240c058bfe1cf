using System.Text;

namespace ProcessLib.Build.Compiling.Ir;

/// <summary>
/// Writes one file for LLVM out of pieces of modules, and declares what they use. The text has no number that only the module gave to
/// something, so the same functions give the same file, whatever has changed around them.
/// </summary>
internal sealed class IrWriter(string name)
{
    private const string Head = """
        source_filename = "program"
        target triple = "wasm32-unknown-emscripten"

        """;

    private const string FlagPrefix = $"getelementptr ([0 x i8], ptr {ModuleData.Flags}, i32 0, i32 ";

    private readonly StringBuilder _text = new();
    private readonly OrderedDictionary<string, string> _declarations = [];
    private readonly HashSet<string> _defined = [];

    /// <summary>Marks a number that changes with the framework's trimming, so that it is loaded from memory.</summary>
    public const string NumberPrefix = "@number.";

    /// <summary>The symbol by which the text names each place.</summary>
    public OrderedDictionary<Place, string> Places { get; } = [];

    /// <summary>Functions of any module, by names that rewritten code has for them.</summary>
    public Dictionary<string, IrFunction> Known { get; } = [];

    /// <summary>The inlined copies that cannot collect garbage, unless they throw.</summary>
    public HashSet<string> NeverCollect { get; } = [];

    public bool Defines(string symbol) => _defined.Contains(symbol);

    /// <summary>Adds text of our own, and says which of the symbols in it a module may also declare.</summary>
    public void AddOwn(IEnumerable<string> symbols, string text)
    {
        _defined.UnionWith(symbols);
        _text.Append(text).Append('\n');
    }

    public void Declare(string symbol, string line) => _declarations.TryAdd(symbol, line);

    public void AddFunction(IrFunction function, string symbol, string linkage, string attributes, IEnumerable<string> code)
    {
        _defined.Add(symbol);
        var personality = function.Traits.IndexOf("personality", StringComparison.Ordinal) is var at and >= 0 ? function.Traits[at..] : "";
        Translate(function.Module, $"define {linkage} {function.Result}", _text).Append(symbol);
        Translate(function.Module, $"{function.Parameters} {attributes} {personality} {{\n", _text);
        foreach (var line in code)
            Translate(function.Module, line, _text).Append('\n');
        _text.Append("}\n");
    }

    public void AddVariable(IrModule module, string line)
    {
        var variable = line[..line.IndexOf(' ')];
        _defined.Add(Symbol(module, variable));
        var rest = line[(variable.Length + " = ".Length)..];
        Translate(module, $"{variable} = hidden {(rest.StartsWith("internal ", StringComparison.Ordinal) ? rest[9..] : rest)}\n", _text);
    }

    public string Symbol(Place place)
    {
        if (!Places.TryGetValue(place, out var symbol))
            Places.Add(place, symbol = $"@{name}.{Places.Count}");
        Declare(symbol, $"{symbol} = external hidden {(place.IsConstant ? "constant" : "global")} [0 x i8]");
        return symbol;
    }

    public string Symbol(IrModule module, string global)
    {
        if (Known.TryGetValue(global, out var function) || module.Functions.TryGetValue(global, out function))
        {
            if (function.IsDropped)
                return "null";
            if (!_declarations.ContainsKey(function.Symbol))
            {
                var line = Translate(function.Module, $"declare hidden {function.Result}", new()).Append(function.Symbol);
                Declare(function.Symbol, Translate(function.Module, function.Parameters, line).ToString());
            }

            return function.Symbol;
        }

        if (module.Data.Find(global) is { } place)
            return Symbol(place);
        if (global.StartsWith(NumberPrefix, StringComparison.Ordinal))
            return Symbol(new Place(null, true, IrModule.Number(global.AsSpan(NumberPrefix.Length))));
        if (module.Data.TableNames.Contains(global))
        {
            global = $"@{module.Tag}.{global[1..]}";
            Declare(global, $"{global} = external hidden global [0 x i8]");
        }
        else if (!_declarations.ContainsKey(global) && module.Declarations.TryGetValue(global, out var declaration))
        {
            _declarations[global] = "";
            _declarations[global] = Translate(module, declaration, new()).ToString();
        }

        return global;
    }

    public override string ToString() =>
        $"{Head}{string.Join('\n', _declarations.Where(pair => !_defined.Contains(pair.Key)).Select(pair => pair.Value))}\n{_text}";

    private StringBuilder Translate(IrModule module, ReadOnlySpan<char> rest, StringBuilder output)
    {
        while (rest.IndexOfAny("@%#!\"") is var at and >= 0)
        {
            if (rest[at] == '@' && at >= FlagPrefix.IndexOf('@') && rest[(at - FlagPrefix.IndexOf('@'))..] is var flag
                && flag.StartsWith(FlagPrefix))
            {
                var flags = module.Data.Find(ModuleData.Flags)!;
                var place = flags with { Value = flags.Value + IrModule.Number(flag[FlagPrefix.Length..flag.IndexOf(')')]) };
                output.Append(rest[..^flag.Length]).Append(Symbol(place));
                rest = flag[(flag.IndexOf(')') + 1)..];
                continue;
            }

            var token = rest.Slice(at, IrText.TokenLength(rest[at..]));
            output.Append(rest[..at]);
            rest = rest[(at + token.Length)..];
            if (token[0] == '%' && !char.IsAsciiDigit(token[1])
                && module.Declarations.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(token, out var type, out var definition))
            {
                // Two modules can mean different types by one name.
                if (token[1] == '"' || token.Contains('.') || token is not [_, >= 'a', ..])
                    token = type = type.Insert(token[1] == '"' ? 2 : 1, module.Tag + ".");
                Declare(type, type + definition[definition.IndexOf(" = type ", StringComparison.Ordinal)..]);
            }

            _ = token switch
            {
                ['@', ..] => output.Append(Symbol(module, token.ToString())),
                ['#' or '!', >= '0' and <= '9', ..] => output.Append(module.Numbered[token.ToString()]),
                _ => output.Append(token),
            };
        }

        return output.Append(rest);
    }
}
