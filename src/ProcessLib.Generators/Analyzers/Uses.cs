using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace ProcessLib.Generators.Analyzers;

/// <summary>Questions about an operation that uses a member.</summary>
internal static class Uses
{
    public static readonly OperationKind[] Kinds =
        [OperationKind.Invocation, OperationKind.ObjectCreation, OperationKind.PropertyReference, OperationKind.MethodReference];

    /// <summary>The member that the operation runs, or null if it only names one.</summary>
    public static ISymbol? Member(this IOperation operation) =>
        operation.Ancestors().Any(outer => outer is INameOfOperation)
            ? null
            : operation switch
            {
                IInvocationOperation call => call.TargetMethod,
                IObjectCreationOperation creation => creation.Constructor,
                IMemberReferenceOperation reference => reference.Member,
                _ => null,
            };

    public static IEnumerable<IOperation> Ancestors(this IOperation operation)
    {
        for (var outer = operation.Parent; outer is not null; outer = outer.Parent)
            yield return outer;
    }

    public static IOperation Root(this IOperation operation) => operation.Ancestors().LastOrDefault() ?? operation;

    public static IOperation? Unconverted(this IOperation? operation) =>
        operation is IConversionOperation conversion ? conversion.Operand.Unconverted() : operation;

    /// <summary>The member as a message names it.</summary>
    public static string Title(this ISymbol member) => member switch
    {
        IMethodSymbol { MethodKind: MethodKind.Constructor } => $"new {member.ContainingType.Name}",
        { ContainingType.IsExtension: true } => member.Name,
        _ => $"{member.ContainingType.Name}.{member.Name}",
    };

    /// <summary>Looks on the member, and on the types that hold it.</summary>
    public static IEnumerable<AttributeData> AttributesNamed(this ISymbol member, string name)
    {
        for (var symbol = member; symbol is not null; symbol = symbol.ContainingType)
        {
            foreach (var attribute in symbol.GetAttributes().Where(attribute => attribute.AttributeClass?.Name == name))
                yield return attribute;
        }
    }
}
