using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using ProcessLib.Generators.Wire;

namespace ProcessLib.Generators.Validation;

/// <summary>Generates the checks of the types that handlers may be given, and warns where an app would not run them.</summary>
internal static class ValidationGeneration
{
    // A library cannot know whether its app validates, so it says what it needs and does, for the app's build to read.
    private const string Mark = "ProcessLib.Validation";
    private const string Needed = "Needed";
    private const string Enabled = "Enabled";

    /// <param name="context">Takes the source and the warnings.</param>
    /// <param name="compilation">The project.</param>
    /// <param name="uses">All that it reads or writes as JSON, since generic code may hand any of it to a handler.</param>
    /// <param name="parameters">The parameters that generated code checks by itself.</param>
    public static void Run(
        SourceProductionContext context, Compilation compilation, IReadOnlyList<Use> uses, IEnumerable<IParameterSymbol> parameters)
    {
        var validators = new Validators(compilation);
        var annotations = validators.Annotations;
        var ruled = uses
            .Where(use => !use.Type.Parts().Any(t => t is ITypeParameterSymbol or IErrorTypeSymbol) && compilation.CanReach(use.Type))
            .Where(use => annotations.HasRules(use.Type)).ToList();
        var needs = ruled.Where(IsRequest).Select(use => (Name: use.Type.Show(), At: (Location?)use.Name.GetLocation()))
            .Concat(parameters.Where(annotations.HasRules).Select(p => (p.Name, At: p.Locations.FirstOrDefault(l => l.IsInSource))))
            .ToList();
        var methods = ruled.GroupBy(use => use.Type.Code()).ToDictionary(same => same.Key, same => validators.MethodFor(same.First().Type));
        var isEnabled = Enables(compilation, context.CancellationToken);

        var problems = uses.Where(IsRequest).SelectMany(use => OnMessageParameter(compilation, use))
            .Concat(needs.Count > 0 || isEnabled ? validators.Diagnostics : [])
            .Concat(isEnabled ? [] : NotEnabled(compilation, needs));
        foreach (var problem in problems.GroupBy(problem => problem.ToString()))
            context.ReportDiagnostic(problem.First());

        if (isEnabled || needs.Count > 0 || methods.Count > 0)
            context.AddSource(
                "Validators.g.cs", Source(compilation, validators, methods, isEnabled ? Enabled : needs.Count > 0 ? Needed : null));
    }

    private static string Source(Compilation compilation, Validators validators, Dictionary<string, string> methods, string? mark)
    {
        var code = new CodeWriter();
        code.Line("#nullable disable");
        if (mark is not null)
            code.Line($"[assembly: global::System.Reflection.AssemblyMetadata(\"{Mark}\", \"{mark}\")]");
        if (methods.Count == 0)
            return code.ToString();

        using (code.Block("namespace " + ConverterResolver.Namespace(compilation.Assembly)))
        {
            using (code.Block("file static class Registration"))
            {
                code.Line("[global::System.Runtime.CompilerServices.ModuleInitializer]");
                code.Line($"internal static void Register() => {Validators.Scope}.Add(typeof(Registration), Find);");
                using var find =
                    code.Block($"private static global::System.Action<{Validators.Scope}, object> Find(global::System.Type type)");
                foreach (var (type, name) in methods.Select(method => (method.Key, method.Value)))
                    code.Line($"if (type == typeof({type})) return static (s, value) => Validators.{name}(s, ({type})value);");
                code.Line("return null;");
            }

            validators.Emit(code);
        }

        return code.ToString();
    }

    /// <summary>Whether the use is of a type that an app is sent.</summary>
    private static bool IsRequest(Use use) =>
        use.Symbol is IMethodSymbol { TypeArguments.Length: > 0 } method && method.TypeArguments[0].Is(use.Type)
        && method.ContainingAssembly.Name.StartsWith("ProcessLib", StringComparison.Ordinal)
        && (method.ContainingType.Name, method.Name, method.TypeParameters[0].Name)
            is (_, "Handle", "TRequest") or (_, _, "TBody") or ("RouteRequest", "ReadJson", _) or ("WebSocketRoute", "OnJson", _);

    /// <summary>A message's handler is checked by the type of its request, so rules on the parameter itself would do nothing.</summary>
    private static IEnumerable<Diagnostic> OnMessageParameter(Compilation compilation, Use use) =>
        from call in use.Name.Ancestors().OfType<InvocationExpressionSyntax>().Take(1)
        from argument in call.ArgumentList.Arguments
        where argument.Expression is not LambdaExpressionSyntax lambda || lambda.DescendantNodes().OfType<AttributeSyntax>().Any()
        let handler = compilation.ModelOf(call.SyntaxTree).GetSymbolInfo(argument.Expression).Symbol as IMethodSymbol
        where argument.Expression is not InvocationExpressionSyntax
        from parameter in handler?.Parameters ?? []
        where Annotations.Rules(parameter.GetAttributes()).Count > 0
        select ValidationRules.Unreachable.At(
            parameter.Locations.FirstOrDefault(l => l.IsInSource) ?? use.Name.GetLocation(),
            $"The rules on the parameter '{parameter.Name}' are ignored. Put them on a member of a [Wire] record, and take that.");

    private static IEnumerable<Diagnostic> NotEnabled(Compilation compilation, List<(string Name, Location? At)> needs)
    {
        var marks = (
            from assembly in compilation.SourceModule.ReferencedAssemblySymbols
            where assembly.Modules.Any(m => m.ReferencedAssemblies.Any(r => r.Name == "ProcessLib"))
            from attribute in assembly.GetAttributes()
            where attribute.AttributeClass?.Name == "AssemblyMetadataAttribute" && attribute.ConstructorArguments[0].Value is Mark
            select (assembly.Name, Value: attribute.ConstructorArguments[1].Value as string)).ToList();
        if (compilation.Options.OutputKind == OutputKind.DynamicallyLinkedLibrary || marks.Exists(mark => mark.Value == Enabled))
            return [];
        const string Fix = "are ignored. Call app.UseValidation() to enforce them.";
        return needs.Select(need => ValidationRules.NotEnabled.At(need.At, $"The DataAnnotations of '{need.Name}' {Fix}"))
            .Concat(marks.Select(mark => ValidationRules.NotEnabled.At(null, $"The DataAnnotations of the handlers in {mark.Name} {Fix}")));
    }

    private static bool Enables(Compilation compilation, CancellationToken cancellation) => compilation.SyntaxTrees.Any(tree =>
        tree.GetRoot(cancellation).DescendantNodes().OfType<IdentifierNameSyntax>().Any(name =>
            name.Identifier.ValueText == "UseValidation"
            && compilation.ModelOf(tree).GetSymbolInfo(name, cancellation).Symbol?.ContainingAssembly.Name == "ProcessLib"));
}
