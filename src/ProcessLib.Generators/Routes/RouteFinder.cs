using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using ProcessLib.Generators.Analyzers;
using ProcessLib.Generators.Validation;
using ProcessLib.Generators.Wire;

namespace ProcessLib.Generators.Routes;

/// <summary>
/// Finds the routes that need generated code: those that take any <c>Delegate</c>, and those that the compiler gave to a typed overload
/// which cannot do what they ask.
/// </summary>
internal sealed class RouteFinder(Compilation compilation, SourceProductionContext context, bool isDescribed)
{
    private static readonly HashSet<string> Names = ["Map", "MapGet", "MapPost", "MapPut", "MapPatch", "MapDelete"];
    private static readonly Regex Part = new(@"(?:^|/)\{\**([^/{}]+)\}|(?:^|[/.])[:*]([^/.]+)");

    private readonly BindingReader _bindings = new(compilation);

    public List<Route> Routes { get; } = [];

    /// <summary>The names of the calls that are dealt with here, also by an error.</summary>
    public HashSet<SyntaxNode> Taken { get; } = [];

    /// <summary>What the routes read from requests.</summary>
    public IEnumerable<IParameterSymbol> Inputs =>
        Routes.SelectMany(route => route.Bindings).Where(binding => binding.IsNamed || binding.IsBody).Select(binding => binding.Symbol);

    /// <summary>What they read and write as JSON.</summary>
    public IEnumerable<ITypeSymbol> JsonTypes =>
        Routes.SelectMany(route => route.Bindings.Where(binding => binding.IsBody).Select(binding => binding.Type).Append(route.Result))
            .OfType<ITypeSymbol>();

    public void Find()
    {
        foreach (var tree in compilation.SyntaxTrees)
        {
            foreach (var name in tree.GetRoot(context.CancellationToken).DescendantNodes().OfType<SimpleNameSyntax>())
            {
                var callee = name.Parent is MemberAccessExpressionSyntax or MemberBindingExpressionSyntax ? name.Parent : name;
                if (Names.Contains(name.Identifier.ValueText) && callee.Parent is InvocationExpressionSyntax call
                    && call.Expression == callee
                    && compilation.ModelOf(tree).GetOperation(call) is IInvocationOperation operation && Maps(operation.TargetMethod))
                    Add(name, call, operation);
            }
        }
    }

    private static bool Maps(IMethodSymbol method) =>
        method is { ContainingAssembly.Name: "ProcessLib.Http", ContainingType.Name: "RouteExtensions" or "RouteGroup" };

    private static bool IsAwaited(ITypeSymbol type) =>
        type is { Name: "Task" or "ValueTask" } && type.ContainingNamespace.ToDisplayString() == "System.Threading.Tasks";

    private static IOperation? Argument(IInvocationOperation call, string name) =>
        call.Arguments.FirstOrDefault(argument => argument.Parameter?.Name == name)?.Value;

    private static IOperation? HandlerOf(IInvocationOperation call) => Argument(call, "handler").Unconverted();

    private static string? Constant(IInvocationOperation call, string name) => Argument(call, name)?.ConstantValue.Value as string;

    private void Add(SimpleNameSyntax name, InvocationExpressionSyntax call, IInvocationOperation operation)
    {
        try
        {
            if (Read(name, call, operation) is not { } route)
                return;
            Routes.Add(route);
        }
        catch (RouteProblem problem)
        {
            context.ReportDiagnostic(RouteProblem.CannotBind.At(problem.At ?? name.GetLocation(), problem.Message));
        }
        catch (WireProblem)
        {
            // A type is unknown or badly declared, which has its own error.
        }

        Taken.Add(name);
    }

    private Route? Read(SimpleNameSyntax name, InvocationExpressionSyntax call, IInvocationOperation operation)
    {
        var (method, isTyped) = (operation.TargetMethod, operation.TargetMethod.IsGenericMethod);
        var given = isTyped ? method.Parameters.Last().Type : HandlerOf(operation)?.Type;
        if (given is not INamedTypeSymbol { DelegateInvokeMethod: { } invoke } type)
            throw new RouteProblem("The handler's parameters are unknown here. Pass the lambda or the method itself.");
        var handler = (HandlerOf(operation) as IDelegateCreationOperation)?.Target switch
        {
            IAnonymousFunctionOperation lambda => lambda.Symbol,
            IMethodReferenceOperation group => group.Method,
            _ => invoke,
        };

        // An extension method has one more, and `delegate { }` has none of its own.
        var extra = handler.Parameters.Length - invoke.Parameters.Length;
        var declared = extra < 0 ? [.. invoke.Parameters] : handler.Parameters.Skip(extra).ToList();
        var types = isTyped ? invoke.Parameters.Select(p => p.Type).ToList() : declared.ConvertAll(p => p.Type);
        var verb = method.Name == "Map" ? Constant(operation, "method")?.ToUpperInvariant() : method.Name.Substring(3).ToUpperInvariant();
        var parts = Constant(operation, "path") is { } path
            ? Part.Matches(path).Cast<Match>().Select(part => part.Groups[1].Value + part.Groups[2].Value).ToList()
            : null;
        var hidden = types.Append(invoke.ReturnType).Concat(type.IsAnonymousType ? [] : [type]).FirstOrDefault(IsHidden);
        if (isTyped && !AsksMore(method, declared, types)
            && (hidden is not null || !GainsFromCode(method, declared)))
        {
            if (method.TypeParameters[0].Name == "TBody" && !handler.Is(invoke))
                CheckNames([new(declared[0], types[0], Source.LoneBody, declared[0].Name)], parts, name, isWhole: true);
            return null;
        }

        if (hidden is not null)
            throw new RouteProblem(WhyHidden(hidden));
        if (handler is { IsAsync: true, ReturnsVoid: true })
            throw new RouteProblem("The handler is async void, so the response could not wait for it. Have it return a Task.");
        var bindings = _bindings.Read(declared, types, verb);
        var isWhole = method.ContainingType.Name != "RouteGroup";
        CheckNames(bindings, parts, name, isWhole);
        var returned = isTyped || !handler.ReturnType.Is(invoke.ReturnType) ? invoke.ReturnType : handler.ReturnType;
        var isAsync = IsAwaited(returned);
        var result = isAsync ? ((INamedTypeSymbol)returned).TypeArguments.FirstOrDefault() : invoke.ReturnsVoid ? null : returned;
        if (result is not null)
            result = LambdaResults.WithNulls(compilation, result, handler);
        if (result is not null && _bindings.WhyNotJson(result) is { } why)
            throw new RouteProblem($"The handler's result cannot be sent: {why}");
        var location = compilation.ModelOf(call.SyntaxTree).GetInterceptableLocation(call)!.GetInterceptsLocationAttributeSyntax();
        return new(name, method, location, type, bindings, result, isAsync, isWhole && parts is not null);
    }

    private bool AsksMore(IMethodSymbol method, List<IParameterSymbol> declared, List<ITypeSymbol> types) =>
        declared.Exists(BindingReader.IsMarked) || IsAwaited(method.TypeArguments.Last())
        || (method.TypeParameters[0].Name == "TBody" && !IsHidden(types[0])
            && (BindingReader.Known(types[0]) is not null || _bindings.IsService(types[0])));

    /// <summary>Rules on a parameter, and a result that may be null, are not in the types that a typed overload sees.</summary>
    private bool GainsFromCode(IMethodSymbol method, List<IParameterSymbol> declared) =>
        declared.Exists(p => Annotations.Rules(p.GetAttributes()).Count > 0)
        || (isDescribed && method.TypeArguments.Last() is { IsValueType: false, NullableAnnotation: NullableAnnotation.Annotated });

    private bool IsHidden(ITypeSymbol type) => type.Parts().Any(t => t is IErrorTypeSymbol)
        ? throw new WireProblem("") { IsSilent = true }
        : type.Parts().Any(t => t is ITypeParameterSymbol) || !compilation.CanReach(type);

    private static string WhyHidden(ITypeSymbol type) =>
        type.Parts().OfType<ITypeParameterSymbol>().FirstOrDefault() is { } open
            ? $"The handler depends on '{open.Name}', so no code can be made for it here. Take the RouteRequest alone, and return a value."
            : type.Parts().Any(t => t.IsAnonymousType)
                ? "An anonymous type has no JSON converter. Use a record marked [Wire] in its place."
                : $"'{type.Show()}' cannot be seen by generated code. Make it public or internal.";

    /// <summary>Compares parameters with the parts of the path. A group's prefix may have more, which the run checks.</summary>
    private void CheckNames(List<Binding> bindings, List<string>? parts, SyntaxNode name, bool isWhole)
    {
        if (parts is null)
            return;
        void Warn(DiagnosticDescriptor rule, Binding at, string message) =>
            context.ReportDiagnostic(rule.At(at.Symbol.Locations.FirstOrDefault(l => l.IsInSource) ?? name.GetLocation(), message));
        bool IsPart(Binding binding) => parts.Contains(binding.Name, StringComparer.OrdinalIgnoreCase);

        if (isWhole && bindings.Find(binding => binding.Source == Source.Route && !IsPart(binding)) is { } missing)
            throw new RouteProblem($"The path has no part named '{missing.Name}'. Add {{{missing.Name}}} to it.", missing.Symbol);
        if (bindings.Find(binding => binding.Source == Source.LoneBody && IsPart(binding)) is { } lone)
        {
            Warn(
                RouteProblem.LoneBody, lone,
                $"'{lone.Name}' is read from the body, as the handler's only parameter, and not from the path. " +
                "Mark it [FromRoute] or [FromBody], of ProcessLib.Http.Binding.");
        }

        var unused = parts.Except(bindings.Select(binding => binding.Name), StringComparer.OrdinalIgnoreCase).FirstOrDefault();
        if (isWhole && unused is not null && !bindings.Exists(binding => binding.Type.Name == "RouteRequest")
            && bindings.Find(binding => binding.Source == Source.RouteOrQuery && !IsPart(binding)) is { } stray)
        {
            Warn(
                RouteProblem.UnusedPart, stray,
                $"'{stray.Name}' is read from the query, and no parameter takes {{{unused}}}. Name it '{unused}', or mark it [FromQuery].");
        }
    }
}
