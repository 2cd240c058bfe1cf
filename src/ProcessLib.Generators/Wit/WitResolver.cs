using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;
using ProcessLib.Generators.Declarations;

namespace ProcessLib.Generators.Wit;

/// <summary>Turns definitions into declarations, following names across interfaces. What fails is reported once, and left out.</summary>
internal sealed class WitResolver
{
    public const string DependencyAdvice =
        "If a dependency defines it, list that under \"dependencies\" in metadata.json and run 'pkit build'.";

    // Limits for files that would otherwise overflow the compiler's stack or, through aliases of aliases, its memory.
    private const int LongestChain = 64;
    private const int LongestTypeName = 4000;

    private readonly Dictionary<string, Module> _modules = [];
    private readonly List<Diagnostic> _diagnostics;
    private readonly WitForms _forms;
    private int _depth;

    public WitResolver(IEnumerable<WitScope> scopes, string rootNamespace, WitForms forms, List<Diagnostic> diagnostics)
    {
        (_forms, _diagnostics) = (forms, diagnostics);
        var namespaces = new NameScope([], StringComparer.OrdinalIgnoreCase);
        foreach (var scope in scopes.Prepend(WitStandard.Interface))
            _modules[scope.Name.Text] = new(scope, rootNamespace + "." + namespaces.Take(WitNames.Pascal(scope.Name.Text)));
    }

    /// <summary>The declarations of each namespace. Of <c>standard</c>, only those that others use.</summary>
    public IEnumerable<(string Namespace, List<Declaration> Declarations, WitContract? Contract)> Resolve()
    {
        foreach (var module in _modules.Values.Where(m => m.Scope != WitStandard.Interface))
        {
            ReportRepeats(module.Scope.Definitions.Select(d => d.Name), name => name.ToLowerInvariant());
            foreach (var definition in module.Scope.Definitions.Where(d => d is not WitDefinition.Function))
                Lookup(module, definition.Name);
        }

        return _modules.Values.Where(m => m.Declarations.Count > 0).Select(m => (m.Namespace, m.Declarations, ContractOf(m)));
    }

    private WitContract? ContractOf(Module module)
    {
        // What is wrong with a record has been reported.
        var methods = module.Signatures.Where(signature => module.Declared.Contains(signature.Record.Name.Span))
            .GroupBy(signature => WitNames.Pascal(signature.Name)).Select(kinds => MethodOf(module, [.. kinds])).ToList();
        var name = new NameScope(module.TypeNames.Values).Take("I" + WitNames.Pascal(module.Scope.Name.Text));
        return methods.Count == 0 ? null : new(name, module.Scope.Name.Text, methods);
    }

    private WitMethod MethodOf(Module module, List<WitSignature> kinds)
    {
        static string Text(WitType? type) => type is null ? "" : $"{type.Head.Text}<{string.Join(",", type.Arguments.Select(Text))}>";
        static string Shape(WitSignature kind) => string.Concat(kind.Parameters.Select(p => Text(p.Type))) + ":" + Text(kind.Returning);

        var first = kinds[0];
        foreach (var other in kinds.Where(kind => Shape(kind) != Shape(first)))
        {
            _diagnostics.Add(other.Record.Name.Report(
                WitRules.Function, $"'{other.Record.Name.Text}' differs from '{first.Record.Name.Text}', so only that is a method."));
        }

        TypeUse Use(string member, WitType type) =>
            Resolve(module, type, module.Place($"{first.Name}.{member}") with { IsInCall = true }) ?? TypeUse.Unit;
        return new(
            [.. kinds.Where(kind => Shape(kind) == Shape(first)).GroupBy(kind => kind.Kind).Select(same => same.First())],
            [.. first.Parameters.Select(p => Use(p.Name, p.Type))],
            first.Returning is { } result ? Use("returning", result) : null);
    }

    private TypeUse? Lookup(Module module, WitToken name)
    {
        if (module.Scope == WitStandard.Interface && WitStandard.SdkTypes.TryGetValue(name.Text, out var sdkType))
            return sdkType;
        if (module.Resolved.TryGetValue(name.Text, out var known))
            return known;
        if (module.Definitions[name.Text].FirstOrDefault() is not { } definition)
            return Unknown(module, name);
        if (_depth == LongestChain)
            return Fail(name, $"'{name.Text}' ends a chain of more than {LongestChain} types that hold one another. Flatten them.");
        if (!module.Started.Add(name.Text))
            return Fail(name, $"'{name.Text}' holds itself, which WIT does not allow. Refer to the inner value by an id or an index.");

        _depth++;
        var type = Define(module, definition);
        _depth--;
        return module.Resolved[name.Text] = type;
    }

    private TypeUse? Define(Module module, WitDefinition definition) => definition switch
    {
        WitDefinition.Data data => Declare(module, data),
        WitDefinition.Alias alias => Resolve(module, alias.Type, module.Place(alias.Name.Text) with
        {
            IsValueAlias = alias is { Name.Text: "value", Type.Head.Text: "string" },
            Noted = module.Signatures.Count > 0 ? alias.Note("form") : null,
        }),
        WitDefinition.Use use => _modules.TryGetValue(use.Interface.Text, out var other)
            ? Lookup(other, use.Original)
            : Fail(use.Interface, $"There is no interface '{use.Interface.Text}'. {DependencyAdvice}"),
        WitDefinition.Opaque opaque => NoJson(opaque.Name, $"'{opaque.Name.Text}' is {opaque.Kind}, which"),
        _ => Fail(definition.Name, $"'{definition.Name.Text}' is a function, but is used as a type."),
    };

    private TypeUse? Declare(Module module, WitDefinition.Data data)
    {
        var isSound = ReportRepeats(data.Members.Select(m => m.Name), name => WitNames.OnTheWire(data.Kind, name).Last());
        var members = new List<Member>();
        foreach (var member in data.Members)
        {
            var place = module.Place($"{data.Name.Text}.{member.Name.Text}");
            var type = member.Type is null ? null : Resolve(module, member.Type, place);
            isSound &= member.Type is null || type is not null;
            members.Add(new(WitNames.Pascal(member.Name.Text), _forms.NamesOf(data.Kind, member.Name.Text, place), type, member.Doc));
        }

        if (!isSound)
            return null;
        var name = module.TypeNames[data.Name.Text];
        module.Declared.Add(data.Name.Span);
        module.Declarations.Add(new(data.Kind, name, members, data.Doc));
        return TypeUse.Of($"global::{module.Namespace}.{name}");
    }

    private TypeUse? Resolve(Module module, WitType type, WitPlace place)
    {
        var head = type.Head;
        if (head.IsName)
            return Lookup(module, head) is { } named ? _forms.Leaf(named, place) : null;
        if (WitStandard.Primitives.TryGetValue(head.Text, out var primitive))
            return _forms.Leaf(TypeUse.Of(primitive), place);
        if (head.Text is not ("_" or "list" or "option" or "result" or "tuple"))
            return NoJson(head, $"'{head.Text}'");

        var arguments = type.Arguments.Select(argument => Resolve(module, argument, place)).OfType<TypeUse>().ToList();
        if (arguments.Count < type.Arguments.Count)
            return null;
        if (arguments.Sum(argument => (long)argument.Code.Length) > LongestTypeName)
            return Fail(head, "This type is too large once its aliases are written out. Make a record of a part of it.");
        return WitForms.WithoutRivals(head.Text switch
        {
            "list" => _forms.List(arguments[0], place),
            "option" => TypeUse.Option(arguments[0]),
            "result" => TypeUse.Result(arguments.ElementAtOrDefault(0) ?? TypeUse.Unit, arguments.ElementAtOrDefault(1) ?? TypeUse.Unit),
            "tuple" => TypeUse.Tuple(arguments),
            _ => TypeUse.Unit,
        });
    }

    private TypeUse? Unknown(Module module, WitToken name)
    {
        var owner = _modules.Values.FirstOrDefault(m => m.Definitions[name.Text].Any(d => d is WitDefinition.Data or WitDefinition.Alias));
        var advice = name.Text switch
        {
            _ when owner is not null => $"Add 'use {owner.Scope.Name.Text}.{{{name.Text}}};'.",
            "i8" or "i16" or "i32" or "i64" or "float32" or "float64" => $"Write '{name.Text.Replace("i", "s").Replace("float", "f")}'.",
            _ => "Define it, or check its spelling.",
        };
        return Fail(name, $"There is no type '{name.Text}' in '{module.Scope.Name.Text}'. {advice}");
    }

    private bool ReportRepeats(IEnumerable<WitToken> names, Func<string, string> key)
    {
        var repeats = names.GroupBy(name => key(name.Text)).SelectMany(same => same.Skip(1)).ToList();
        foreach (var name in repeats)
            Fail(name, $"'{name.Text}' is defined twice. Rename or remove one.");
        return repeats.Count == 0;
    }

    private TypeUse? NoJson(WitToken at, string subject)
    {
        _diagnostics.Add(at.Report(WitRules.NoJson, $"{subject} has no JSON form, so neither it nor a type that holds it is generated."));
        return null;
    }

    private TypeUse? Fail(WitToken at, string message)
    {
        _diagnostics.Add(at.Report(WitRules.Meaning, message));
        return null;
    }

    private sealed class Module(WitScope scope, string @namespace)
    {
        public WitScope Scope { get; } = scope;

        public string Namespace { get; } = @namespace;

        public ILookup<string, WitDefinition> Definitions { get; } = scope.Definitions.ToLookup(d => d.Name.Text);

        public Dictionary<string, string> TypeNames { get; } = WitNames.TypesOf(scope);

        public HashSet<string> Started { get; } = [];

        public Dictionary<string, TypeUse?> Resolved { get; } = [];

        public List<Declaration> Declarations { get; } = [];

        /// <summary>Where the name of each sound declaration is.</summary>
        public HashSet<TextSpan> Declared { get; } = [];

        public List<WitSignature> Signatures { get; } = WitSignature.Read(scope);

        public WitPlace Place(string path) => new($"{Scope.Name.Text}.{path}", Signatures.Count > 0);
    }
}
