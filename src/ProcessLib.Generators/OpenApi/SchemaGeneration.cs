using Microsoft.CodeAnalysis;
using ProcessLib.Generators.Contracts;
using ProcessLib.Generators.Wire;

namespace ProcessLib.Generators.OpenApi;

/// <summary>Makes the schemas of a project's types known at run time, where the OpenAPI document is put together.</summary>
internal static class SchemaGeneration
{
    public static void Run(
        SourceProductionContext context, Compilation compilation, SchemaWriter schemas, IEnumerable<ITypeSymbol> types,
        IEnumerable<Contract> contracts)
    {
        var found = new Dictionary<string, string>();

        // Uses that differ only in nullable annotations are one type at run time, and the one that allows the most stands for all.
        foreach (var type in types.OrderBy(type => type.ToDisplayString().Count(c => c == '?')))
        {
            var plain = type.IsValueType ? type : type.WithNullableAnnotation(NullableAnnotation.NotAnnotated);
            if (!type.Parts().Any(t => t is ITypeParameterSymbol or IErrorTypeSymbol) && compilation.CanReach(type))
                Try(() => found[type.Code()] = schemas.Of(plain));
        }

        // A method has no type of its own, so it is found by its handler's name and its tag.
        foreach (var contract in contracts)
        {
            foreach (var operation in contract.Operations)
            {
                var key = $"The handler of {contract.Type.Name}.{operation.Symbol.Name}|{operation.Names[0]}";
                Try(() => schemas.Components[key] = schemas.Of(operation));
            }
        }

        if (found.Count == 0 && schemas.Components.Count == 0)
            return;
        var code = new CodeWriter();
        code.Line("#nullable disable");
        using (code.Block("namespace " + ConverterResolver.Namespace(compilation.Assembly)))
        using (code.Block("file static class Schemas"))
        {
            code.Line("[global::System.Runtime.CompilerServices.ModuleInitializer]");
            code.Line(
                "internal static void Register() => global::ProcessLib.Generated.SchemaRegistry.Add(typeof(Schemas), OfType, Named);");
            using (code.Block("private static string OfType(global::System.Type type)"))
            {
                foreach (var schema in found)
                    code.Line($"if (type == typeof({schema.Key})) return {CodeWriter.Literal(schema.Value)};");
                code.Line("return null;");
            }

            using (code.Block("private static string Named(string name)"))
            {
                foreach (var schema in schemas.Components)
                    code.Line($"if (name == {CodeWriter.Literal(schema.Key)}) return {CodeWriter.Literal(schema.Value)};");
                code.Line("return null;");
            }
        }

        context.AddSource("Schemas.g.cs", code.ToString());
    }

    private static void Try(Action describe)
    {
        try
        {
            describe();
        }
        catch (WireProblem)
        {
            // The type's converter has reported it.
        }
    }
}
