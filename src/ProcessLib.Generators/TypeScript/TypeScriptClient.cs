using Microsoft.CodeAnalysis;
using ProcessLib.Generators.Contracts;
using ProcessLib.Generators.Declarations;
using ProcessLib.Generators.Wire;
using ProcessLib.Generators.Wit;
using static ProcessLib.Generators.TypeScript.TypeScriptText;

namespace ProcessLib.Generators.TypeScript;

/// <summary>
/// Writes one contract's part of a page's client (STB-2): its declarations, and the table from which the client makes its functions.
/// pkit puts the parts together with the code that sends calls.
/// </summary>
internal static class TypeScriptClient
{
    /// <param name="files">Gets the two parts, unless no method is open to HTTP.</param>
    /// <param name="compilation">Where the contract's types are.</param>
    /// <param name="contract">The contract.</param>
    /// <param name="unmarked">The callers of a method that has no mark, or none if this project does not serve it.</param>
    public static void Write(PackageFiles files, Compilation compilation, Contract contract, Kinds unmarked)
    {
        var operations = contract.Operations.Where(each => (each.Kinds == Kinds.None ? unmarked : each.Kinds).HasFlag(Kinds.Http)).ToList();
        if (operations.Count == 0)
            return;
        var name = new NameScope(["ApiError"]).Take(WitNames.Pascal(contract.Name));
        var types = new TypeScriptTypes(compilation, contract.Type) { Prefix = name + "." };
        var functions = new NameScope([]);
        List<string> members = [], table = [];
        foreach (var operation in operations)
        {
            var function = Key(functions.Take(Naming.Apply(NamingStyle.Snake, operation.Names[0])));
            var taken = new NameScope(Reserved);
            var parameters = operation.Parameters.Select(p => $"{taken.Take(Identifier(p.Symbol.Name))}: {types.Of(p.Type, p.Overrides)}");
            var signature = $"{function}({parameters.Join()})";
            var (result, gives) = ResultOf(operation, types);
            members.AddRange(Doc(operation.Symbol).Append($"{signature}: Promise<{result}>;"));
            table.Add(
                $"{function}: {{ tag: {Literal(operation.Names[0])}, method: {Literal(operation.HttpMethod ?? "POST")}, " +
                $"path: {Literal(operation.HttpPath ?? "/api")}, arity: {operation.Parameters.Count}, gives: \"{gives}\" }},");
        }

        // Values beside the type, so that both Color.Red and "Red" will do.
        foreach (var (type, values) in types.Enums)
        {
            var key = functions.Take(type);
            members.Add($"readonly {Key(key)}: {{ readonly [Member in {name}.{type}]: Member }};");
            table.Add($"{Key(key)}: [{values.Select(Literal).Join()}],");
        }

        List<string> declarations = [.. Doc(contract.Type), $"export const {name}: {{", .. Indented(members), "};"];
        if (types.Definitions.Count > 0)
        {
            var definitions = types.Definitions.SelectMany(lines => lines.Prepend("")).Skip(1);
            declarations.AddRange(["", $"export namespace {name} {{", .. Indented(definitions), "}"]);
        }

        var folder = unmarked == Kinds.None ? "ui/declared" : "ui/served";
        files.Add($"{folder}/{name}.d.ts", string.Join("\n", declarations));
        files.Add($"{folder}/{name}.js", string.Join("\n", Indented(table)));
    }

    /// <summary>The type that a call resolves to, and how the client gets it from the answer.</summary>
    private static (string Type, string Gives) ResultOf(Operation operation, TypeScriptTypes types)
    {
        if (operation.Result is not { } result || WitTypeWriter.IsUnit(result.Type))
            return ("void", "nothing");
        var whole = types.Of(result.Type, result.Overrides);
        if (result.Type is not INamedTypeSymbol named || named.Key() != "ProcessLib.Result`2"
            || !whole.StartsWith("{ Ok: ", StringComparison.Ordinal) || named.NullableAnnotation == NullableAnnotation.Annotated)
            return (whole, "value");
        var ok = named.TypeArguments[0];
        return (WitTypeWriter.IsUnit(ok) ? "void" : types.Of(ok, result.Overrides), "result");
    }
}
