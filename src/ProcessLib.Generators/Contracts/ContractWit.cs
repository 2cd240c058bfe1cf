using Microsoft.CodeAnalysis;
using ProcessLib.Generators.Declarations;
using ProcessLib.Generators.Wire;
using ProcessLib.Generators.Wit;

namespace ProcessLib.Generators.Contracts;

/// <summary>Writes a contract's WIT as kit does, one item to a line, since kit's stub generators read lines (SIG-3).</summary>
internal sealed class ContractWit(Compilation compilation, Contract contract, Action<WireProblem> warn)
{
    /// <summary>kit's stubs name their parameters as the comment does, with no escape, so these words would break them.</summary>
    private static readonly string[] StubWords =
    [
        "target", "data", "case", "catch", "class", "default", "delete", "export", "function", "import", "interface", "new", "null",
        "package", "private", "public", "switch", "this", "var", "with",
    ];

    private readonly WitTypeWriter _types = new(compilation, contract.Type, warn);

    /// <param name="unmarked">The callers of a method that has no mark.</param>
    public string Write(Kinds unmarked)
    {
        var signatures = contract.Operations
            .SelectMany(operation => Signatures(operation, operation.Kinds == 0 ? unmarked : operation.Kinds)).ToList();
        List<string> lines =
        [
            .. WitText.Doc(contract.Type),
            $"interface {WitText.Escape(contract.Name)}{(contract.Name.EndsWith("world", StringComparison.Ordinal) ? "" : " ")}{{",
            $"    use standard.{{{_types.Standard.Join()}}};",
            .. _types.Definitions.Concat(signatures).SelectMany(block => block.Select(line => "    " + line).Prepend("")),
            "}",
        ];
        return string.Join("\n", lines) + "\n";
    }

    private IEnumerable<List<string>> Signatures(Operation operation, Kinds kinds)
    {
        var name = WitText.OfCase(operation.Names[0]);
        var types = operation.Parameters.Select(_types.Of).ToList();
        var result = operation.Result is { } value && !WitTypeWriter.IsUnit(value.Type) ? _types.Of(value) : null;

        var taken = new NameScope([.. WitNames.RustKeywords, .. StubWords]);
        var arguments = operation.Parameters
            .Select((p, i) => $"{taken.Take(WitText.FreeName(p.Symbol.Name, "arg"), "-arg").Replace('_', 'x')}: {types[i]}").Join();
        foreach (var kind in new[] { Kinds.Local, Kinds.Remote, Kinds.Http }.Where(kind => kinds.HasFlag(kind)))
        {
            var word = kind.ToString().ToLowerInvariant();
            string?[] fields =
            [
                kind == Kinds.Http ? "target: string" : "target: address",
                types.Count > 0 ? $"arg-types: tuple<{types.Join()}>" : null,
                result is null ? null : $"returning: {result}",
            ];
            string?[] lines =
            [
                .. WitText.Doc(operation.Symbol),
                kind == Kinds.Http ? $"// HTTP: {operation.HttpMethod ?? "POST"} {operation.HttpPath ?? "/api"}" : null,
                types.Count > 0 ? $"// args: ({arguments})" : null,
                $"record {name}-signature-{word} {{",
                .. fields.OfType<string>().Select(field => $"    {field},"),
                "}",
            ];
            yield return [.. lines.OfType<string>()];
        }
    }
}
