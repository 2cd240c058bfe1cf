using System.Security;
using System.Security.Cryptography;
using System.Text;

namespace ProcessLib.Generators.Declarations;

/// <summary>Writes declarations as the marked C# types that a user would write, which then get their converters as those do.</summary>
internal sealed class DeclarationEmitter
{
    private const string Sdk = "global::ProcessLib.";

    public static readonly string[] RecordMembers =
    [
        "Clone", "Deconstruct", "EqualityContract", "Equals", "Finalize", "GetHashCode", "GetType", "MemberwiseClone", "PrintMembers",
        "ReferenceEquals", "ToString",
    ];

    private readonly CodeWriter _code = new();

    public static DeclaredSource Emit(string @namespace, IEnumerable<Declaration> declarations, Action<CodeWriter>? more = null)
    {
        var emitter = new DeclarationEmitter();
        emitter._code.Line("#nullable enable");
        using (emitter._code.Block("namespace " + @namespace))
        {
            foreach (var declaration in declarations)
                emitter.Emit(declaration);
            more?.Invoke(emitter._code);
        }

        var text = emitter._code.ToString();
        using var sha = SHA256.Create();
        var fingerprint = Convert.ToBase64String(sha.ComputeHash(Encoding.UTF8.GetBytes(text)));
        var mark = $"[assembly: global::System.Reflection.AssemblyMetadata({CodeWriter.Literal(@namespace)}, \"{fingerprint}\")]\n";
        return new(@namespace + ".g.cs", text.Insert(CodeWriter.Header.Length, mark), fingerprint);
    }

    private static string Named(Member member) => $"[{Sdk}WireName({string.Join(", ", member.WireNames.Select(CodeWriter.Literal))})]";

    public static string Parameter(TypeUse type, string name) =>
        $"{string.Concat(type.Converters.Select(c => $"[{Sdk}WireConverter(typeof({c}))] "))}{type.Code} {name}";

    private void Emit(Declaration declaration)
    {
        var scope = new NameScope(declaration.Kind == DeclarationKind.Enum ? [] : [.. RecordMembers, declaration.Name]);
        var suffix = declaration.Kind == DeclarationKind.Record ? "Value" : "Case";
        var members = declaration.Members.Select(m => m with { Name = scope.Take(m.Name, suffix) }).ToList();
        Doc(_code, "summary", declaration.Doc);
        if (declaration.Kind == DeclarationKind.Record)
        {
            foreach (var field in members)
                Doc(_code, "param", field.Doc, $" name=\"{field.Name}\"");
            _code.Line($"[{Sdk}Wire] public sealed partial record {declaration.Name}(");
            for (var i = 0; i < members.Count; i++)
                _code.Line($"    {Named(members[i])} {Parameter(members[i].Type!, members[i].Name)}{(i + 1 < members.Count ? "," : "")}");
            _code.Line(");");
            return;
        }

        var isEnum = declaration.Kind == DeclarationKind.Enum;
        using var body = _code.Block($"[{Sdk}Wire] public {(isEnum ? "enum" : "abstract partial record")} {declaration.Name}");
        if (!isEnum)
            _code.Line($"private {declaration.Name}() {{ }}");
        foreach (var member in members)
        {
            Doc(_code, "summary", member.Doc);
            _code.Line(isEnum ? $"{Named(member)} {member.Name}," : Case(member, declaration.Name, members));
        }
    }

    private static string Case(Member member, string union, List<Member> cases)
    {
        // A case inherits the other cases as members, so its properties cannot have their names.
        var scope = new NameScope(cases.Select(c => c.Name));
        var parameters = member.Type switch
        {
            null => "",
            { Items.Count: > 1 } tuple =>
                $"({string.Join(", ", tuple.Items.Select((item, i) => Parameter(item, scope.Take($"Item{i + 1}"))))})",
            var payload => $"({Parameter(payload, scope.Take("Value"))})",
        };
        return $"{Named(member)} [{Sdk}WireTuple] public sealed partial record {member.Name}{parameters} : {union};";
    }

    /// <summary>The text may be another publisher's, so all that C# takes for the end of a line must go.</summary>
    public static void Doc(CodeWriter code, string tag, string text, string attributes = "")
    {
        var line = string.Concat(text.Select(c => char.IsControl(c) || char.IsWhiteSpace(c) ? ' ' : c)).Trim();
        if (line.Length > 0)
            code.Line($"/// <{tag}{attributes}>{SecurityElement.Escape(line)}</{tag}>");
    }
}
