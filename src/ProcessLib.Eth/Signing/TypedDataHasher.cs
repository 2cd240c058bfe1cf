using System.Globalization;
using System.Numerics;
using System.Text.Json;

namespace ProcessLib.Eth;

/// <summary>
/// Hashes typed data (EIP-712). Nethereum encodes the single values. Its own hashing is not used: it sorts types by the culture, which
/// gives a wrong hash, fails on a text that looks like a date, and overflows the stack on a type that holds itself.
/// </summary>
internal sealed class TypedDataHasher(Dictionary<string, List<TypedDataHasher.Member>> types)
{
    private const string DomainType = "EIP712Domain";
    private const int MostTypes = 256;

    private static readonly Member[] DomainMembers =
    [
        new("name", "string"),
        new("version", "string"),
        new("chainId", "uint256"),
        new("verifyingContract", "address"),
        new("salt", "bytes32"),
    ];

    private readonly Dictionary<string, byte[]> _typeHashes = [];

    /// <exception cref="FormatException">It names the field that is wrong.</exception>
    public static EthHash Hash(RawJson json)
    {
        var (types, primaryType, domain, message) = At("JSON", json.Read<Document>);
        if (!types.ContainsKey(DomainType))
        {
            var given = At("domain", domain.Read<Dictionary<string, RawJson>>);
            types[DomainType] = [.. DomainMembers.Where(member => given.ContainsKey(member.Name))];
        }

        if (types.Count > MostTypes)
            throw Wrong("types", $"There are over {MostTypes}.");

        foreach (var (name, members) in types)
            Check(name, members);
        if (!types.ContainsKey(primaryType))
            throw Wrong("primaryType", $"'{primaryType}' is not among the types.");
        var hasher = new TypedDataHasher(types);
        var ofMessage = primaryType == DomainType ? [] : hasher.Encode(primaryType, message, "message");
        return EthHash.Keccak([0x19, 0x01, .. hasher.Encode(DomainType, domain, "domain"), .. ofMessage]);
    }

    private static void Check(string type, List<Member> members)
    {
        // Otherwise two sets of types could be spelled the same, and so have one hash.
        var names = members.SelectMany(member => new[] { member.Name, member.Type.Replace("[", "").Replace("]", "") }).Append(type);
        if (!names.All(IsName))
            throw Wrong("types." + type, "A name is empty, or has a space, a comma or a parenthesis.");

        // One value would be hashed twice, which doubles the work at each level of nesting.
        if (members.DistinctBy(member => member.Name).Count() < members.Count)
            throw Wrong("types." + type, "Two of its members have the same name.");
    }

    private static bool IsName(string name) => name.Length > 0 && !name.Any(" ,()[]".Contains);

    private static FormatException Wrong(string path, string problem) => new($"The typed data's {path} is wrong. {problem}");

    private static T At<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception e) when (e is JsonException or FormatException or ArgumentException)
        {
            throw Wrong(path, e.Message);
        }
    }

    private static byte[] EncodeSingle(string type, RawJson value) => type switch
    {
        "string" => EthHash.Keccak(value.Read<string>()).ToArray(),
        "bytes" => EthHash.Keccak(Hex.ToBytes(value.Read<string>())).ToArray(),
        "bool" => Abi.Encode(Abi.Bool.Of(value.Read<bool>())),
        "address" => Abi.Encode(Abi.Address.Of(value.Read<EthAddress>())),
        _ when SizeOf(type, "bytes") is { } length => Abi.Encode(Abi.FixedBytes(length).Of(Hex.ToBytes(value.Read<string>()))),
        _ when SizeOf(type, "uint") is { } bits => Abi.Encode(Abi.UInt(bits).Of(IntegerOf(value))),
        _ when SizeOf(type, "int") is { } bits => Abi.Encode(Abi.Int(bits).Of(IntegerOf(value))),
        _ => throw new FormatException($"'{type}' is neither among the types nor one of Solidity's, such as uint256."),
    };

    private static int? SizeOf(string type, string prefix) =>
        type.StartsWith(prefix, StringComparison.Ordinal)
        && int.TryParse(type.AsSpan(prefix.Length), NumberStyles.None, CultureInfo.InvariantCulture, out var size)
            ? size
            : null;

    // JavaScript writes large numbers as texts.
    private static BigInteger IntegerOf(RawJson value) => value.Utf8[0] != '"' ? value.Read<BigInteger>()
        : value.Read<string>() is var text && text.StartsWith("0x", StringComparison.Ordinal) ? Hex.ToQuantity(text)
        : RawJson.Parse(text).Read<BigInteger>();

    private byte[] Encode(string type, RawJson value, string path)
    {
        if (type.EndsWith(']') && type.LastIndexOf('[') is > 0 and var open)
        {
            var (items, length) = (At(path, value.Read<List<RawJson>>), type[(open + 1)..^1]);
            if (length.Length > 0 && length != items.Count.ToString(CultureInfo.InvariantCulture))
                throw Wrong(path, $"A {type} cannot have {items.Count} items.");
            return EthHash.Keccak([.. items.SelectMany((item, i) => Encode(type[..open], item, $"{path}[{i}]"))]).ToArray();
        }

        if (!types.TryGetValue(type, out var members))
            return At(path, () => EncodeSingle(type, value));

        // Whoever checks the signature might trust such a field.
        var fields = At(path, value.Read<Dictionary<string, RawJson>>);
        if (fields.Keys.Except(members.Select(member => member.Name)).FirstOrDefault() is { } extra)
            throw Wrong($"{path}.{extra}", $"{type} has no such member, so it would not be signed.");
        var words = members.SelectMany(member => fields.TryGetValue(member.Name, out var field)
            ? Encode(member.Type, field, $"{path}.{member.Name}")
            : throw Wrong($"{path}.{member.Name}", "It is missing."));
        return EthHash.Keccak([.. HashOfType(type), .. words]).ToArray();
    }

    /// <summary>Of the type's own declaration, followed by those of all that it reaches, by name.</summary>
    private byte[] HashOfType(string type)
    {
        if (_typeHashes.TryGetValue(type, out var known))
            return known;
        List<string> reached = [type];
        for (var i = 0; i < reached.Count; i++)
            reached.AddRange([.. types[reached[i]].Select(member => member.Type.Split('[')[0]).Where(types.ContainsKey).Except(reached)]);
        var declarations = reached.Skip(1).Order(StringComparer.Ordinal).Prepend(type)
            .Select(name => $"{name}({string.Join(',', types[name].Select(member => member.Type + " " + member.Name))})");
        return _typeHashes[type] = EthHash.Keccak(string.Concat(declarations)).ToArray();
    }

    [Wire]
    internal sealed record Member(string Name, string Type);

    [Wire(Naming = WireNaming.CamelCase)]
    internal sealed record Document(Dictionary<string, List<Member>> Types, string PrimaryType, RawJson Domain, RawJson Message);
}
