using Microsoft.CodeAnalysis.CSharp;
using ProcessLib.Generators.Declarations;

namespace ProcessLib.Generators.Wit;

/// <summary>A method with its types resolved, and its signature record for each kind of caller.</summary>
internal sealed record WitMethod(IReadOnlyList<WitSignature> Signatures, IReadOnlyList<TypeUse> Parameters, TypeUse? Result);

/// <summary>Writes signature records as the contract that a user would write, which then gets its two ends as that does.</summary>
internal sealed record WitContract(string Name, string WitName, IReadOnlyList<WitMethod> Methods)
{
    public const string Tool = "ProcessLib.Wit";

    private const string Sdk = "global::ProcessLib.";

    public void Emit(CodeWriter code)
    {
        code.Line($"/// <summary>The methods of the interface '{WitName}'.</summary>");
        code.Line($"[{Sdk}Contract({CodeWriter.Literal(WitName)}), global::System.CodeDom.Compiler.GeneratedCode(\"{Tool}\", null)]");
        using var body = code.Block($"public interface {Name}");
        var names = new NameScope([Name]);
        foreach (var method in Methods)
        {
            var first = method.Signatures[0];
            var tag = WitNames.Pascal(first.Name);
            var taken = new NameScope([]);
            var parameters = method.Parameters.Select((type, i) =>
                DeclarationEmitter.Parameter(type, CodeWriter.Identifier(taken.Take(ParameterName(first.Parameters[i].Name, i)))));
            DeclarationEmitter.Doc(code, "summary", first.Record.Doc);
            code.Line($"[{Sdk}WireName({CodeWriter.Literal(tag)})] {string.Concat(method.Signatures.Select(Mark))}");
            foreach (var converter in method.Result?.Converters ?? [])
                code.Line($"[return: {Sdk}WireConverter(typeof({converter}))]");
            var returns = "global::System.Threading.Tasks.Task" + (method.Result is { } result ? $"<{result.Code}>" : "");
            code.Line($"{returns} {names.Take(tag + "Async")}({string.Join(", ", parameters)});");
        }
    }

    private static string ParameterName(string name, int index) =>
        Naming.Apply(NamingStyle.Camel, name) is var camel && SyntaxFacts.IsValidIdentifier(camel) ? camel : $"arg{index}";

    private static string Mark(WitSignature signature) => signature.Kind switch
    {
        "local" => $"[{Sdk}Local]",
        "remote" => $"[{Sdk}Remote]",
        _ => $"[{Sdk}Http({CodeWriter.Literal(signature.HttpMethod)}, " +
            $"{(signature.HttpPath is { } path ? CodeWriter.Literal(path) : "null")})]",
    };
}
