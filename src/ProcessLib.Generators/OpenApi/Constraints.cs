using System.Globalization;
using Microsoft.CodeAnalysis;
using ProcessLib.Generators.Validation;
using ProcessLib.Generators.Wire;

namespace ProcessLib.Generators.OpenApi;

/// <summary>Says DataAnnotations in JSON Schema's keywords, as far as it has them.</summary>
internal static class Constraints
{
    public static List<string> Of(ITypeSymbol type, IEnumerable<AttributeData> attributes)
    {
        var unit = type.SpecialType == SpecialType.System_String ? "Length"
            : Annotations.ItemOf(type) is { Name: "KeyValuePair" } ? "Properties"
            : "Items";

        // [Required] comes first, so that a stated length takes the place of its 1.
        var keywords = new Dictionary<string, string>();
        foreach (var attribute in attributes.OrderBy(a => !Annotations.Is(a, "Required")))
        {
            foreach (var (name, json) in Of(attribute, unit).Where(keyword => keyword.Json is not null))
                keywords[name] = json!;
        }

        return [.. keywords.Select(keyword => SchemaWriter.Pair(keyword.Key, keyword.Value))];
    }

    /// <summary>The JSON of a number, or null for anything else.</summary>
    public static string? Number(object? value) => value switch
    {
        double number => double.IsNaN(number) || double.IsInfinity(number) ? null : number.ToString("R", CultureInfo.InvariantCulture),
        float number => float.IsNaN(number) || float.IsInfinity(number) ? null : number.ToString("R", CultureInfo.InvariantCulture),
        string text => decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? Number(number) : null,
        IFormattable number => number.ToString(null, CultureInfo.InvariantCulture),
        _ => null,
    };

    private static IEnumerable<(string Name, string? Json)> Of(AttributeData attribute, string unit)
    {
        var values =
            attribute.ConstructorArguments.Select(argument => argument.Kind == TypedConstantKind.Array ? null : argument.Value).ToList();
        object? Named(string name) => attribute.NamedArguments.FirstOrDefault(named => named.Key == name).Value.Value;
        string? Length(object? value) => value is >= 0 ? Number(value) : null;
        return (attribute.AttributeClass?.Key().Replace(Annotations.Namespace, ""), values.Count) switch
        {
            ("RequiredAttribute", _) when unit == "Length" && Named("AllowEmptyStrings") is not true => [("minLength", "1")],
            ("RangeAttribute", >= 2) =>
            [
                (Named("MinimumIsExclusive") is true ? "exclusiveMinimum" : "minimum", Number(values[values.Count - 2])),
                (Named("MaximumIsExclusive") is true ? "exclusiveMaximum" : "maximum", Number(values[values.Count - 1])),
            ],
            ("StringLengthAttribute", 1) => [("minLength", Length(Named("MinimumLength"))), ("maxLength", Length(values[0]))],
            ("MinLengthAttribute", 1) => [("min" + unit, Length(values[0]))],
            ("MaxLengthAttribute", 1) => [("max" + unit, Length(values[0]))],
            ("LengthAttribute", 2) => [("min" + unit, Length(values[0])), ("max" + unit, Length(values[1]))],

            // The attribute wants the whole text to match, and the keyword any part.
            ("RegularExpressionAttribute", 1) => [("pattern", SchemaWriter.Quote($"^(?:{values[0]})$"))],
            ("EmailAddressAttribute", _) => [("format", "\"email\"")],
            ("UrlAttribute", _) => [("format", "\"uri\"")],
            ("System.ComponentModel.DescriptionAttribute", 1) when values[0] is string text => [("description", SchemaWriter.Quote(text))],
            _ => [],
        };
    }
}
