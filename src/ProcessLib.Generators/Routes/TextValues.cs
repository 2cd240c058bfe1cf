using Microsoft.CodeAnalysis;
using ProcessLib.Generators.Validation;
using ProcessLib.Generators.Wire;

namespace ProcessLib.Generators.Routes;

/// <summary>The types that a part of a path, a value of a query, a header or a cookie can be read as.</summary>
internal static class TextValues
{
    public static bool CanParse(ITypeSymbol type) => Parse(type, "p", "text") is not null;

    /// <summary>The items of an array or list, if each is read from a text.</summary>
    public static ITypeSymbol? ItemOf(ITypeSymbol type) =>
        (type is IArrayTypeSymbol { IsSZArray: true }
            || (type is INamedTypeSymbol named && ConverterResolver.CollectionFamily(named) == "List"))
        && Annotations.ItemOf(type) is { } item && CanParse(item)
            ? item
            : null;

    /// <summary>An enum's members, by their names in JSON if it has any.</summary>
    public static List<(string Name, IFieldSymbol Member)> Choices(INamedTypeSymbol type) => type.IsWire() && !type.Has("WireConverter")
        ? [.. ShapeReader.Members(type).SelectMany(each => each.Names.Select(name => (name, each.Member)))]
        : [.. type.GetMembers().OfType<IFieldSymbol>().Where(f => f.HasConstantValue).Select(f => (f.Name, f))];

    /// <summary>The C# by which the <c>RouteParameter</c> <paramref name="parameter"/> reads a text, or null if it cannot.</summary>
    public static string? Parse(ITypeSymbol type, string parameter, string text)
    {
        if ((Annotations.UnderNullable(type) ?? type) is not INamedTypeSymbol named)
            return null;
        if (named.TypeKind == TypeKind.Enum)
        {
            var choices = Choices(named);
            var values = choices.Select((choice, i) => $"{i} => {named.Code()}.{CodeWriter.Identifier(choice.Member.Name)}, ");
            return $"({parameter}.Choose({choices.Select(choice => CodeWriter.Literal(choice.Name)).Prepend(text).Join()}) switch " +
                $"{{ {string.Concat(values)}_ => default({named.Code()}) }})";
        }

        return named.Key() switch
        {
            "System.String" => text,
            "System.Double" or "System.Single" or "System.Decimal" => $"{parameter}.ParseNumber<{named.Code()}>({text})",
            "System.DateOnly" => $"{parameter}.ParseDate({text})",
            "System.DateTimeOffset" => $"{parameter}.ParseTime({text})",
            "System.DateTime" => $"{parameter}.ParseTime({text}).UtcDateTime",
            _ when named.AllInterfaces.Any(i => i.Key() == "System.IParsable`1" && i.TypeArguments[0].Is(named)) =>
                $"{parameter}.Parse<{named.Code()}>({text})",
            _ when named.GetMembers("TryParse").Any(member => IsTryParse(member, named)) =>
                $"({named.Code()}.TryParse({text}, out {named.Code()} {text}Value) ? {text}Value " +
                $": throw {parameter}.NotA({CodeWriter.Literal(named.Name)}, {text}))",
            _ => null,
        };
    }

    private static bool IsTryParse(ISymbol member, ITypeSymbol type) =>
        member is IMethodSymbol
        {
            IsStatic: true, DeclaredAccessibility: Accessibility.Public, ReturnType.SpecialType: SpecialType.System_Boolean,
            Parameters: { Length: 2 } parameters,
        }
        && parameters[0].Type.SpecialType == SpecialType.System_String && parameters[1].RefKind == RefKind.Out
        && parameters[1].Type.Is(type);
}
