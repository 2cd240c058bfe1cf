using Microsoft.CodeAnalysis;

namespace ProcessLib.Generators.Wire;

/// <summary>Generates a converter for each marked type of a compilation, and the registration of each use.</summary>
internal static class WireGeneration
{
    public static void Run(SourceProductionContext context, Compilation compilation, IEnumerable<Use> uses)
    {
        var code = new CodeWriter();
        code.Line("#nullable disable");
        using (code.Block("namespace " + ConverterResolver.Namespace(compilation.Assembly)))
        {
            foreach (var type in compilation.Assembly.GlobalNamespace.AllTypes().Where(Symbols.IsWire))
            {
                var problem = compilation.CanReach(type)
                    ? new ConverterEmitter(compilation, type, code).Emit()
                    : new WireProblem($"'{type.Show()}' cannot be seen by generated code. Make it public or internal.");
                Report(context, WireProblem.BadDeclaration, problem, (problem?.At ?? type).Locations.FirstOrDefault(l => l.IsInSource));
            }
        }

        var registrations = new RegistrationEmitter(compilation);
        foreach (var use in uses)
        {
            try
            {
                registrations.Add(use);
            }
            catch (WireProblem problem)
            {
                Report(context, WireProblem.NoConverter, problem, use.Name.GetLocation());
            }
        }

        registrations.Emit(code);
        InterceptorEmitter.EmitAttribute(code);
        context.AddSource("WireConverters.g.cs", code.ToString());
    }

    private static void Report(SourceProductionContext context, DiagnosticDescriptor rule, WireProblem? problem, Location? location)
    {
        if (problem is not { IsSilent: false })
            return;

        // By path, since the tree may be a generated one that the compiler's own compilation does not have.
        var place = location?.GetMappedLineSpan() is { } line ? Location.Create(line.Path, location.SourceSpan, line.Span) : null;
        context.ReportDiagnostic(Diagnostic.Create(rule, place, problem.Message));
    }
}
