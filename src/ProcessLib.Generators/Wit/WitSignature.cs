using System.Text.RegularExpressions;
using ProcessLib.Generators.Declarations;

namespace ProcessLib.Generators.Wit;

/// <summary>A hyperapp's description of one method for one kind of caller (SIG-2, SIG-3).</summary>
/// <param name="Record">The record that it was read from.</param>
/// <param name="Name">The method's name, in WIT.</param>
/// <param name="Kind"><c>local</c>, <c>remote</c> or <c>http</c>.</param>
/// <param name="Parameters">Their names are a comment's text, so they may be anything, and may repeat.</param>
/// <param name="Returning">The result, or null for nothing.</param>
internal sealed record WitSignature(
    WitDefinition.Data Record, string Name, string Kind, IReadOnlyList<(string Name, WitType Type)> Parameters, WitType? Returning)
{
    private static readonly Regex RecordName = new("^(.+)-signature-(local|remote|http)$");

    public string HttpMethod => Http.Length > 0 ? Http[0].ToUpperInvariant() : "POST";

    /// <summary>The declared path, or null for the usual one (SIG-5).</summary>
    public string? HttpPath => Http.Length < 2 ? null : Http[1][0] == '/' ? Http[1] : "/" + Http[1];

    private string[] Http => (Record.Note("HTTP") ?? "").Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    public static List<WitSignature> Read(WitScope scope) =>
        scope.IsWorld ? [] : [.. scope.Definitions.OfType<WitDefinition.Data>().Select(Read).OfType<WitSignature>()];

    private static WitSignature? Read(WitDefinition.Data record)
    {
        if (record.Kind != DeclarationKind.Record || RecordName.Match(record.Name.Text) is not { Success: true } name
            || !record.Members.Any(field => field.Name.Text == "target"))
            return null;

        // No type has a colon, so each word before one is a name.
        var names = Regex.Matches(record.Note("args") ?? "", @"(?<![\w-])([\w-]+)\s*:")
            .Cast<Match>().Select(m => m.Groups[1].Value).ToList();
        var parameters = new List<(string, WitType)>();
        foreach (var field in record.Members.Where(field => field.Name.Text is not ("target" or "returning")))
        {
            // Older kits wrote a field for each parameter.
            if (field is { Name.Text: "arg-types", Type: { Head: { Text: "tuple", IsName: false }, Arguments: var types } })
                parameters.AddRange(types.Select((type, i) => (names.Count == types.Count ? names[i] : $"arg{i}", type)));
            else
                parameters.Add((field.Name.Text, field.Type!));
        }

        var returning = record.Members.FirstOrDefault(field => field.Name.Text == "returning")?.Type;
        return new(record, name.Groups[1].Value, name.Groups[2].Value, parameters, returning);
    }
}
