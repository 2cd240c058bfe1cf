using Microsoft.CodeAnalysis;
using ProcessLib.Generators.Validation;
using ProcessLib.Generators.Wire;

namespace ProcessLib.Generators.Routes;

/// <summary>Generates the binding of a project's routes.</summary>
internal static class RouteGeneration
{
    // The build's targets let this namespace intercept calls in every project.
    private const string Namespace = "ProcessLib.Interceptors";

    public static RouteFinder Run(SourceProductionContext context, Compilation compilation, bool isDescribed)
    {
        var finder = new RouteFinder(compilation, context, isDescribed);
        if (compilation.GetTypeByMetadataName("ProcessLib.Generated.RouteBinder") is null)
            return finder;
        finder.Find();
        if (finder.Routes.Count == 0)
            return finder;

        var (code, validators) = (new CodeWriter(), new Validators(compilation));
        code.Line("#nullable disable");
        using (code.Block("namespace " + Namespace))
        {
            new RouteEmitter(compilation, code, validators, isDescribed).Emit(finder.Routes);
            validators.Emit(code);
        }

        InterceptorEmitter.EmitAttribute(code);
        context.AddSource("Routes.g.cs", code.ToString());
        validators.Diagnostics.ForEach(context.ReportDiagnostic);
        return finder;
    }
}
