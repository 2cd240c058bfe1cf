using System.Text.RegularExpressions;
using ProcessLib.Generators.Channels;

namespace ProcessLib.Generators.Abi;

/// <summary>Reads an ABI: a bare list, or an artifact of Foundry, Hardhat or solc. What is wrong is reported, and left out.</summary>
internal static class AbiFile
{
    private const string Number = "global::System.Numerics.BigInteger";
    private const int MostIndexed = 3;
    private const int MostDimensions = 16;

    public static List<AbiEntry> Entries(SpecValue root) =>
        [.. ((root.IsObject ? root.Required("abi", "[]") : root)?.Items() ?? []).Select(Entry).OfType<AbiEntry>()];

    /// <summary>The code that deploys it, in hex. Null if there is none, or libraries must still be linked into it.</summary>
    public static string? Bytecode(SpecValue root)
    {
        var code = root.Optional("bytecode") ?? root.Optional("evm")?.Optional("bytecode");
        code = code?.IsObject == true ? code.Optional("object") : code;
        if (code?.Text() is not { } text || text is "" or "0x" || text.Contains("__"))
            return null;
        if (text.Length % 2 == 0 && text.Substring(text.StartsWith("0x", StringComparison.Ordinal) ? 2 : 0).All(Uri.IsHexDigit))
            return text;
        code.Report("The bytecode is not pairs of hex digits. Compile the contract again.");
        return null;
    }

    private static AbiEntry? Entry(SpecValue entry)
    {
        if (!entry.IsObject)
            return Refuse<AbiEntry>(entry, "Write an object here, with a \"type\", a \"name\" and \"inputs\".");

        // Early compilers left a function's type out.
        var kind = entry.Optional("type") is { } type
            ? type.OneOf("function", "event", "error", "constructor", "fallback", "receive")
            : "function";
        if (kind is null or "fallback" or "receive")
            return null;
        var name = kind == "constructor" ? kind : Name(entry.Required("name", "\"transfer\""), mayBeEmpty: false);
        var inputs = Parameters(entry.Required("inputs", "[]"), mayBeIndexed: kind == "event");
        var outputs = Parameters(kind == "function" ? entry.Optional("outputs") : null, mayBeIndexed: false);
        var isAnonymous = kind == "event" && entry.Optional("anonymous")?.Flag() == true;
        if (!isAnonymous && inputs?.Count(input => input.IsIndexed) > MostIndexed)
            return Refuse<AbiEntry>(entry, $"An event has at most {MostIndexed} indexed inputs.");
        return name is null || inputs is null || outputs is null ? null : new(kind, name, inputs, outputs, isAnonymous);
    }

    private static string? Name(SpecValue? field, bool mayBeEmpty) => field?.Text() is not { } text ? null
        : (mayBeEmpty && text.Length == 0) || Regex.IsMatch(text, @"^[A-Za-z_$][A-Za-z0-9_$]{0,199}\z") ? text
        : Refuse<string>(field, $"\"{text}\" is no name in Solidity. Use ASCII letters, digits, '_' and '$'.");

    private static List<AbiParameter>? Parameters(SpecValue? list, bool mayBeIndexed)
    {
        var read = (list?.Items() ?? []).Select(item => Parameter(item, mayBeIndexed)).ToList();
        return read.Exists(parameter => parameter is null) ? null : [.. read.OfType<AbiParameter>()];
    }

    private static AbiParameter? Parameter(SpecValue item, bool mayBeIndexed)
    {
        if (!item.IsObject)
            return Refuse<AbiParameter>(item, "Write an object here, with a \"name\" and a \"type\".");
        var name = item.Optional("name") is { } given ? Name(given, mayBeEmpty: true) : "";
        if (item.Required("type", "\"uint256\"") is not { } field || field.Text() is not { } text)
            return null;

        var parts = Regex.Match(text, $@"^([a-z0-9]+)(?:\[([1-9][0-9]{{0,4}}|)\]){{0,{MostDimensions}}}\z");
        var type = parts.Groups[1].Value == "tuple" ? Struct(item, name ?? "")
            : Single(parts.Groups[1].Value)
                ?? Refuse<SolidityType>(field, $"\"{text}\" is no type of an ABI, as uint256 and bytes32[2] are.");
        if (name is null || type is null)
            return null;
        foreach (Capture length in parts.Groups[2].Captures)
            type = new SolidityType.Array(type, int.TryParse(length.Value, out var count) ? count : null);
        return new(name, type, mayBeIndexed && item.Optional("indexed")?.Flag() == true);
    }

    private static SolidityType.Struct? Struct(SpecValue item, string parameter)
    {
        var components = item.Required("components", "[{\"name\": \"x\", \"type\": \"uint256\"}]");
        if (components is null || Parameters(components, mayBeIndexed: false) is not { } members)
            return null;

        // Such as "struct Shop.Order[]".
        var declared = Regex.Match(item.Optional("internalType")?.Text() ?? "", @"^struct (?:[\w$]+\.)*([A-Za-z0-9_$]{1,200})");
        return members.Count == 0
            ? Refuse<SolidityType.Struct>(components, "A tuple has at least one component.")
            : new(declared.Success ? declared.Groups[1].Value : parameter + "Tuple", members);
    }

    private static SolidityType.Single? Single(string name)
    {
        var sized = Regex.Match(name, @"^(uint|int|bytes)([1-9][0-9]{0,2})\z");
        var size = int.TryParse(sized.Groups[2].Value, out var digits) ? digits : 0;
        return (sized.Success ? sized.Groups[1].Value : name, size) switch
        {
            ("bool", _) => new(name, "bool", "Bool"),
            ("string", _) => new(name, "string", "String"),
            ("address", _) => new(name, AbiEmitter.Eth + "EthAddress", "Address"),
            ("bytes", 0) => new(name, "byte[]", "Bytes"),
            ("bytes", 32) => new(name, AbiEmitter.Eth + "EthHash", "Bytes32"),
            ("bytes", < 32) => new(name, "byte[]", $"FixedBytes({size})"),
            ("uint", 8) => new(name, "byte", "UInt8"),
            ("uint", 32) => new(name, "uint", "UInt32"),
            ("uint", 64) => new(name, "ulong", "UInt64"),
            ("uint", 0 or 256) => new("uint256", Number, "UInt256"),
            ("int", 0 or 256) => new("int256", Number, "Int256"),
            ("uint", < 256) when size % 8 == 0 => new(name, Number, $"UInt({size})"),
            ("int", < 256) when size % 8 == 0 => new(name, Number, $"Int({size})"),
            _ => Regex.IsMatch(name, @"^(function|u?fixed([0-9]+x[0-9]+)?)\z") ? new(name, null, "") : null,
        };
    }

    private static T? Refuse<T>(SpecValue place, string message)
        where T : class
    {
        place.Report(message);
        return null;
    }
}
