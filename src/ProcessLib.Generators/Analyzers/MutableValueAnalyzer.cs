using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;

namespace ProcessLib.Generators.Analyzers;

/// <summary>
/// Warns of an <c>app.Dictionary</c> whose values can be changed in place. Each read is a copy, so the change would be lost.
/// </summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
internal sealed class MutableValueAnalyzer : DiagnosticAnalyzer
{
    // A generic type can name ever new ones.
    private const int MostTypes = 1000;

    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = [Rules.MutableValue];

    public override void Initialize(AnalysisContext context)
    {
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.EnableConcurrentExecution();
        context.RegisterOperationAction(
            use =>
            {
                if (((IInvocationOperation)use.Operation).TargetMethod
                        is { Name: "Dictionary", ContainingType.Name: "DatabaseExtensions", TypeArguments: { Length: 2 } types }
                    && MutablePart(types[1], types[1].Name, new(SymbolEqualityComparer.Default)) is { } part)
                {
                    use.ReportDiagnostic(Diagnostic.Create(Rules.MutableValue, use.Operation.Syntax.GetLocation(), part));
                }
            },
            OperationKind.Invocation);
    }

    private static string? MutablePart(ITypeSymbol type, string place, HashSet<ITypeSymbol> seen)
    {
        if (!seen.Add(type) || seen.Count > MostTypes)
            return null;
        if (type is IArrayTypeSymbol array)
            return array.ElementType.SpecialType == SpecialType.System_Byte ? null : place is "" ? "An array" : place;
        if (type is not INamedTypeSymbol named)
            return null;

        var space = named.ContainingNamespace.ToDisplayString();
        if (space == "System" || space.StartsWith("System.", StringComparison.Ordinal))
        {
            var isMutable = space == "System.Collections.Generic" && named.IsReferenceType
                && named.Name != "IEnumerable" && !named.Name.StartsWith("IReadOnly", StringComparison.Ordinal);
            return isMutable ? place : First(named.TypeArguments, item => MutablePart(item, place, seen));
        }

        return First(named.GetMembers(), member => MutableMember(named, member, seen))
            ?? (named.BaseType is { } parent ? MutablePart(parent, place, seen) : null);
    }

    private static string? MutableMember(INamedTypeSymbol owner, ISymbol member, HashSet<ITypeSymbol> seen)
    {
        var place = owner.Name + "." + member.Name;
        return member switch
        {
            INamedTypeSymbol nested when SymbolEqualityComparer.Default.Equals(nested.BaseType, owner) => MutablePart(nested, place, seen),
            { IsStatic: true } or { DeclaredAccessibility: not Accessibility.Public } => null,
            _ when member.AttributesNamed("WireIgnoreAttribute").Any() => null,

            // Changing a copy of a struct is plainly no change to the original.
            IPropertySymbol { SetMethod.IsInitOnly: false } or IFieldSymbol { IsReadOnly: false } when owner.IsReferenceType => place,
            IPropertySymbol property => MutablePart(property.Type, place, seen),
            IFieldSymbol field => MutablePart(field.Type, place, seen),
            _ => null,
        };
    }

    private static string? First<T>(IEnumerable<T> items, Func<T, string?> find) =>
        items.Select(find).FirstOrDefault(found => found is not null);
}
