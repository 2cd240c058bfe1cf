using Microsoft.CodeAnalysis;
using ProcessLib.Generators.Declarations;

namespace ProcessLib.Generators.Wit;

/// <summary>
/// A hyperapp's WIT is derived from Rust types whose JSON can differ from it (SIG-7). Both forms are read. This knows which is written
/// at each place: as the project chose, with <c>ProcessApiForm</c> items, or as a <c>// form:</c> comment of ours says.
/// </summary>
internal sealed class WitForms
{
    private const string Converters = "global::ProcessLib.Generated.HyperappConverters.";
    private const string Address = "global::ProcessLib.Address";

    private static readonly string[] Known = ["map", "number", "decimal", "json", "text", "record"];

    private static readonly Dictionary<string, NamingStyle> Spellings = new()
    {
        ["camelCase"] = NamingStyle.Camel,
        ["snake_case"] = NamingStyle.Snake,
        ["PascalCase"] = NamingStyle.Pascal,
        ["kebab-case"] = NamingStyle.Kebab,
        ["lowercase"] = NamingStyle.Lower,
    };

    private static readonly TypeUse Text = TypeUse.Of("string", Converters + "StringOrNumber");
    private static readonly TypeUse Value = TypeUse.Of("string", Converters + "StringOrJson");
    private static readonly TypeUse AddressText = TypeUse.Of(Address, Converters + "AddressText");
    private static readonly TypeUse AddressRecord = TypeUse.Of(Address, Converters + "AddressRecord");

    private readonly List<(string Place, string Form)> _chosen;
    private readonly HashSet<(string Place, string Form)> _used = [];

    /// <param name="setting">Choices such as <c>tally.board.scores=map</c>, with spaces between them.</param>
    public WitForms(string setting) => _chosen =
    [
        .. setting.Split([' '], StringSplitOptions.RemoveEmptyEntries).Select(choice => choice.Split(['='], 2))
            .Select(parts => (parts[0], parts.ElementAtOrDefault(1) ?? "")),
    ];

    /// <summary>A choice that changed nothing is a mistake, which would otherwise show only as a refused call.</summary>
    public IEnumerable<Diagnostic> Mistakes() => _chosen.Except(_used).Select(choice => Diagnostic.Create(
        WitRules.Meaning, null, Known.Contains(choice.Form) || Spellings.ContainsKey(choice.Form)
            ? $"The ProcessApiForm '{choice.Place}' names nothing that can be written as {choice.Form}. Name the place as WIT spells it: " +
              "interface.type.field, interface.method.parameter, interface.method.returning or interface.alias."
            : $"The ProcessApiForm '{choice.Place}' has the Form '{choice.Form}'. " +
              $"Give one of {string.Join(", ", Known.Concat(Spellings.Keys))}."));

    /// <summary>The names in JSON of a field or a case.</summary>
    public string[] NamesOf(DeclarationKind kind, string name, WitPlace place) =>
        Spellings.Keys.FirstOrDefault(form => Has(place, form)) is { } spelling
            ? [Naming.Apply(Spellings[spelling], name.ToLowerInvariant())]
            : WitNames.OnTheWire(kind, name);

    /// <summary>A primitive, or a type that was named, as it is at a place.</summary>
    public TypeUse Leaf(TypeUse type, WitPlace place)
    {
        var isValue = type.Converters.SequenceEqual(Value.Converters);
        return type.Code switch
        {
            "string" when Has(place, "json") || (isValue && place.IsInCall) => TypeUse.Of("global::System.Text.Json.JsonElement"),
            "string" when Has(place, "number") => TypeUse.Of("global::System.Numerics.BigInteger"),
            "string" when place.IsHyperapp && !isValue => place.IsValueAlias ? Value : Text,
            "double" when Has(place, "decimal") => TypeUse.Of("decimal"),
            Address when Has(place, "record") => AddressRecord,
            Address when Has(place, "text") || place.IsInCall => AddressText,
            Address when place.IsHyperapp && !type.Converters.SequenceEqual(AddressText.Converters) => AddressRecord,
            _ => type,
        };
    }

    /// <summary>A list as it is at a place.</summary>
    public TypeUse List(TypeUse item, WitPlace place)
    {
        var list = TypeUse.List(item);
        if (item.Items.Count != 2)
            return list;
        if (Has(place, "map"))
        {
            var key = item.Items[0].Code == Address ? AddressText : item.Items[0];
            return TypeUse.Generic("System.Collections.Generic.IReadOnlyDictionary", key, item.Items[1]);
        }

        return place.IsHyperapp ? list with { Converters = [.. list.Converters.Union([Converters + "Pairs<,>"])] } : list;
    }

    /// <summary>A member has one converter for each type in it. Of two, this keeps the one that reads or serves more.</summary>
    public static TypeUse WithoutRivals(TypeUse type)
    {
        var all = type.Converters.ToList();
        if (all.Contains(Value.Converters[0]))
            all.Remove(Text.Converters[0]);
        if (all.Contains(AddressText.Converters[0]))
            all.Remove(AddressRecord.Converters[0]);
        if (all.Contains(AddressText.Converters[0]) || all.Contains(AddressRecord.Converters[0]))
            all.Remove(WitStandard.SdkTypes["address"].Converters[0]);
        return type with { Converters = all };
    }

    private bool Has(WitPlace place, string form)
    {
        var choices = _chosen.FindAll(c => c.Form == form && (place.Path + ".").StartsWith(c.Place + ".", StringComparison.Ordinal));
        _used.UnionWith(choices);
        return choices.Count > 0 || place.Noted == form;
    }
}

/// <summary>Where a type is used.</summary>
/// <param name="Path">Such as <c>interface.type.field</c>.</param>
/// <param name="IsHyperapp">Whether its interface has signature records.</param>
internal sealed record WitPlace(string Path, bool IsHyperapp)
{
    /// <summary>It is a parameter or a result, whose Rust type is most likely process_lib's or serde_json's, and not the WIT's.</summary>
    public bool IsInCall { get; init; }

    /// <summary>It is kit's alias for any JSON.</summary>
    public bool IsValueAlias { get; init; }

    /// <summary>The form that a comment gives.</summary>
    public string? Noted { get; init; }
}
