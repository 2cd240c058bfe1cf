using Microsoft.CodeAnalysis;
using ProcessLib.Generators.Wire;

namespace ProcessLib.Generators.Validation;

/// <summary>Writes the C# that makes an attribute as it was declared.</summary>
internal static class AttributeCode
{
    public static bool CanMake(Compilation compilation, AttributeData attribute) =>
        compilation.CanReach(attribute.AttributeClass!) && compilation.CanReach(attribute.AttributeConstructor!)
        && attribute.ConstructorArguments.Concat(attribute.NamedArguments.Select(named => named.Value)).SelectMany(TypesIn)
            .All(compilation.CanReach);

    /// <param name="attribute">The attribute.</param>
    /// <param name="judged">The type of the value that it will judge.</param>
    public static string New(AttributeData attribute, ITypeSymbol? judged = null)
    {
        // A range of integers rounds a fraction before it compares, and would let -0.4 into 0 to 10.
        var isWidened = attribute.AttributeClass!.Key() == Annotations.Namespace + "RangeAttribute"
            && attribute.ConstructorArguments.Length == 2
            && judged?.SpecialType is SpecialType.System_Double or SpecialType.System_Single or SpecialType.System_Decimal;
        var arguments = attribute.ConstructorArguments.Zip(
            attribute.AttributeConstructor!.Parameters,
            (argument, parameter) => $"({(isWidened ? "double" : parameter.Type.Code())})({Of(argument)})");
        var setters = attribute.NamedArguments.Select(named => $"{CodeWriter.Identifier(named.Key)} = {Of(named.Value)}");
        return $"new {attribute.AttributeClass!.Code()}({arguments.Join()}) {{ {setters.Join()} }}";
    }

    public static string Of(TypedConstant constant) => constant switch
    {
        { IsNull: true } or { Kind: TypedConstantKind.Error } => "null",
        { Kind: TypedConstantKind.Array } => $"new {constant.Type!.Code()} {{ {constant.Values.Select(Of).Join()} }}",
        { Value: ITypeSymbol type } => $"typeof({type.Code()})",
        _ => $"({constant.Type!.Code()})({ShapeEmitter.Constant(constant.Value!)})",
    };

    private static IEnumerable<ITypeSymbol> TypesIn(TypedConstant constant) =>
        constant.Kind == TypedConstantKind.Array
            ? constant.IsNull ? [] : constant.Values.SelectMany(TypesIn)
            : new[] { constant.Type, constant.Value as ITypeSymbol }.OfType<ITypeSymbol>();
}
