using ProcessLib.Generators.Declarations;

namespace ProcessLib.Generators.Wit;

/// <summary>The types that every API file can use.</summary>
internal static class WitStandard
{
    public const string Name = "standard";

    public static readonly IReadOnlyDictionary<string, string> Primitives = new Dictionary<string, string>
    {
        ["bool"] = "bool",
        ["u8"] = "byte",
        ["u16"] = "ushort",
        ["u32"] = "uint",
        ["u64"] = "ulong",
        ["s8"] = "sbyte",
        ["s16"] = "short",
        ["s32"] = "int",
        ["s64"] = "long",
        ["f32"] = "float",
        ["f64"] = "double",
        ["char"] = "global::System.Text.Rune",
        ["string"] = "string",
    };

    /// <summary>The types of <c>standard</c> that are the SDK's own, with converters that keep them plain records (API-3).</summary>
    public static readonly IReadOnlyDictionary<string, TypeUse> SdkTypes = new Dictionary<string, TypeUse>
    {
        ["address"] = TypeUse.Of("global::ProcessLib.Address", "global::ProcessLib.WitAddressConverter"),
        ["process-id"] = TypeUse.Of("global::ProcessLib.ProcessId", "global::ProcessLib.WitProcessIdConverter"),
        ["capability"] = TypeUse.Of("global::ProcessLib.Capability", "global::ProcessLib.WitCapabilityConverter"),
        ["package-id"] = TypeUse.Of("global::ProcessLib.PackageId"),
        ["lazy-load-blob"] = TypeUse.Of("global::ProcessLib.Blob"),
    };

    public static readonly WitScope Interface = Load();

    private static WitScope Load()
    {
        using var reader = new StreamReader(typeof(WitStandard).Assembly.GetManifestResourceStream("process.wit"));
        var scopes = WitParser.Parse(new("process.wit", reader.ReadToEnd()), out var error);
        return error is null ? scopes.Single(scope => scope.Name.Text == Name) : throw error;
    }
}
