using Microsoft.CodeAnalysis;
using ProcessLib.Generators.Wire;

namespace ProcessLib.Generators.OpenApi;

/// <summary>The schemas of the types that need no marking. Their formats are those of OpenAPI's registry.</summary>
internal static class Primitives
{
    public const string Null = """{"type":"null"}""";
    public const string Text = """{"type":"string"}""";

    public static string? Of(ITypeSymbol type) => (type as INamedTypeSymbol)?.Key() switch
    {
        "System.String" or "ProcessLib.Address" or "ProcessLib.ProcessId" => Text,
        "System.Char" or "System.Text.Rune" => Formatted("string", "char"),
        "System.Guid" => Formatted("string", "uuid"),
        "System.DateTimeOffset" or "System.DateTime" => Formatted("string", "date-time"),
        "System.DateOnly" => Formatted("string", "date"),
        "System.TimeOnly" => Formatted("string", "time-local"),
        "System.Boolean" => """{"type":"boolean"}""",
        "System.SByte" => Formatted("integer", "int8"),
        "System.Byte" => Formatted("integer", "uint8"),
        "System.Int16" or "System.Int32" or "System.Int64" or "System.UInt16" or "System.UInt32" or "System.UInt64" =>
            Formatted("integer", type.Name.ToLowerInvariant()),
        "System.Int128" or "System.UInt128" or "System.Numerics.BigInteger" => """{"type":"integer"}""",
        "System.Single" => Formatted("number", "float"),
        "System.Double" => Formatted("number", "double"),
        "System.Decimal" => Formatted("number", "decimal"),
        "System.ReadOnlyMemory`1" => $$"""{"type":"array","items":{{Formatted("integer", "uint8")}}}""",
        "ProcessLib.Unit" => Null,
        _ => null,
    };

    private static string Formatted(string type, string format) => $$"""{"type":"{{type}}","format":"{{format}}"}""";
}
