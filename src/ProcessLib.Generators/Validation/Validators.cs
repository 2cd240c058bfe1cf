using Microsoft.CodeAnalysis;
using ProcessLib.Generators.Wire;

namespace ProcessLib.Generators.Validation;

/// <summary>A parameter of a handler.</summary>
/// <param name="Parameter">Its declaration.</param>
/// <param name="Name">What errors call it, or null for a body, whose members stand by themselves.</param>
/// <param name="Expression">The C# for its value.</param>
internal sealed record Argument(IParameterSymbol Parameter, string? Name, string Expression);

/// <summary>Writes the checks that one generated file needs. The attributes themselves judge each value, so custom ones work too.</summary>
internal sealed class Validators(Compilation compilation)
{
    public const string Scope = "global::ProcessLib.Generated.ValidationScope";
    private const string Rule = $"global::{Annotations.Namespace}ValidationAttribute";

    private readonly List<(string Heading, List<string> Lines)> _methods = [];
    private readonly Dictionary<string, string> _byType = [];
    private int _lists;

    public Annotations Annotations { get; } = new(compilation);

    public List<Diagnostic> Diagnostics { get; } = [];

    /// <summary>The statement that checks a call's arguments, or null if they have no rules.</summary>
    /// <param name="app">The C# for the app that says whether to check, or null to check always.</param>
    /// <param name="arguments">The call's arguments.</param>
    public string? Check(string? app, IEnumerable<Argument> arguments)
    {
        var ruled = arguments.Where(argument => Annotations.HasRules(argument.Parameter)).ToList();
        if (ruled.Count == 0)
            return null;
        var (name, lines) = ($"Check{_methods.Count}", new List<string>());
        var parameters = ruled.Select((argument, i) => $"{argument.Parameter.Type.Code()} a{i}").Join();
        _methods.Add(($"internal static void {name}(global::ProcessLib.ProcessApp app, {parameters})", lines));
        lines.Add($"if ({Scope}.Begin(app) is not {{ }} s) return;");
        for (var i = 0; i < ruled.Count; i++)
        {
            var (parameter, key, _) = ruled[i];
            var member = new Member(parameter, parameter.Type, key ?? parameter.Name, IsData: true, parameter.GetAttributes());
            lines.Add(Within(key, CheckMember(member, $"a{i}", "null")));
        }

        lines.Add("s.End();");
        return $"Validators.{name}({app ?? "null"}, {ruled.Select(argument => argument.Expression).Join()});";
    }

    /// <summary>The method that checks a value of a type that has rules.</summary>
    public string MethodFor(ITypeSymbol type)
    {
        if (_byType.TryGetValue(type.Code(), out var name))
            return name;
        _byType[type.Code()] = name = $"Check{_methods.Count}";
        var lines = new List<string>();
        _methods.Add(($"internal static void {name}({Scope} s, {type.Code()} value)", lines));
        var mayBeNull = !type.IsValueType || Annotations.UnderNullable(type) is not null;
        lines.Add(mayBeNull ? "if (value is null || s.IsFull) return;" : "if (s.IsFull) return;");
        lines.AddRange(Body(type));
        return name;
    }

    public void Emit(CodeWriter code)
    {
        if (_methods.Count == 0)
            return;
        using var validators = code.Block("file static class Validators");
        for (var i = 0; i < _lists; i++)
            code.Line($"private static {Rule}[] _rules{i};");
        foreach (var (heading, lines) in _methods)
        {
            using var method = code.Block(heading);
            lines.FindAll(line => line.Length > 0).ForEach(code.Line);
        }
    }

    private static string Within(string? name, string statements) =>
        name is null || statements.Length == 0 ? statements : $"s.Enter({CodeWriter.Literal(name)}); {statements} s.Leave();";

    private static string DisplayName(Member member)
    {
        var name = CodeWriter.Literal(member.Name);
        if (member.Attributes.FirstOrDefault(a => Annotations.Is(a, "Display")) is { } display)
            return $"{AttributeCode.New(display)}.GetName() ?? {name}";
        return member.Attributes.FirstOrDefault(a => a.AttributeClass?.Key() == "System.ComponentModel.DisplayNameAttribute") is { } given
            ? $"{AttributeCode.New(given)}.DisplayName"
            : name;
    }

    private string Visit(ITypeSymbol type, string value) => Annotations.HasRules(type) ? $"{MethodFor(type)}(s, {value});" : "";

    private List<string> Body(ITypeSymbol type)
    {
        var named = type as INamedTypeSymbol;
        if (Annotations.UnderNullable(type) is { } under)
            return [Visit(under, "value.Value")];
        if (Annotations.ItemOf(type) is { } item)
        {
            var each = item is INamedTypeSymbol { Name: "KeyValuePair", TypeArguments: { Length: 2 } pair }
                ? $"s.EnterKey(item.Key); {Visit(pair[0], "item.Key")} {Visit(pair[1], "item.Value")}"
                : $"s.Enter(i++); {Visit(item, "item")}";
            return ["var i = 0;", $"foreach (var item in value) {{ if (s.IsFull) return; {each} s.Leave(); }}"];
        }

        if (named is { IsTupleType: true })
            return [.. named.TupleElements.Select((element, i) => $"s.Enter({i}); {Visit(element.Type, $"value.Item{i + 1}")} s.Leave();")];
        if (named?.Key() == "ProcessLib.Result`2")
        {
            return
            [
                $"if (value.IsOk) {{ {Visit(named.TypeArguments[0], "value.Value")} }}",
                $"else {{ {Visit(named.TypeArguments[1], "value.Error")} }}",
            ];
        }

        return Annotations.CasesOf(type) is { Count: > 0 } cases
            ? [.. cases.Where(Annotations.HasRules).Select((each, i) => $"if (value is {each.Code()} c{i}) {Visit(each, $"c{i}")}")]
            : OfObject(type);
    }

    // In the order of DataAnnotations' own Validator: the object's rules may count on its members being valid.
    private List<string> OfObject(ITypeSymbol type)
    {
        List<string> lines = ["var before = s.Count;"];
        var members = Annotations.MembersOf(type).FindAll(CanRead);
        lines.AddRange(members.Select(m => Within(m.Name, CheckMember(m, "value." + CodeWriter.Identifier(m.Symbol.Name), "value"))));
        var rules = Annotations.RulesOf(type);
        if (rules.Count > 0 || Annotations.ChecksItself(type))
        {
            var names = members.SelectMany(m => new[] { m.Symbol.Name, m.Name }).Select(CodeWriter.Literal).Join();
            lines.Add(
                $"if (s.Count == before) s.CheckObject(value, {CodeWriter.Literal(type.Name)}, {List(rules, type, type)}, " +
                $"new string[] {{ {names} }});");
        }

        return lines;
    }

    private bool CanRead(Member member)
    {
        if (compilation.CanReach((member.Symbol as IPropertySymbol)?.GetMethod ?? member.Symbol))
            return true;
        if (Annotations.Rules(member.Attributes).Count > 0 && !Annotations.MembersOf(member.Symbol.ContainingType).Any(IsItsProperty))
            Ignore(member.Symbol, $"The rules of '{member.Symbol.Show()}' are ignored, as generated code cannot read it.");
        return false;

        bool IsItsProperty(Member other) =>
            other.IsData && other.Symbol.Name.Equals(member.Symbol.Name, StringComparison.OrdinalIgnoreCase);
    }

    private string CheckMember(Member member, string value, string owner)
    {
        var rules = Annotations.Rules(member.Attributes);
        var own = rules.Count == 0
            ? ""
            : $"s.CheckValue({value}, {owner}, {CodeWriter.Literal(member.Symbol.Name)}, {DisplayName(member)}, " +
                $"{List(rules, member.Type, member.Symbol)}); ";
        return (own + (member.IsData ? Visit(member.Type, value) : "")).TrimEnd();
    }

    private string List(List<AttributeData> rules, ITypeSymbol type, ISymbol at)
    {
        var made = new List<string>();
        foreach (var rule in rules)
        {
            if (AttributeCode.CanMake(compilation, rule))
                made.Add(AttributeCode.New(rule, Annotations.UnderNullable(type) ?? type));
            else
                Ignore(at, $"[{rule.AttributeClass!.Show()}] on '{at.Show()}' is ignored, as generated code cannot see all of it.");
        }

        return $"_rules{_lists++} ??= new {Rule}[] {{ {made.Join()} }}";
    }

    private void Ignore(ISymbol at, string problem) => Diagnostics.Add(
        ValidationRules.Unreachable.At(at.Locations.FirstOrDefault(l => l.IsInSource), problem + " Make it public or internal."));
}
