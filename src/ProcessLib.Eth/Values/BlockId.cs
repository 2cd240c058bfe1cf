using System.Text.Json;

namespace ProcessLib.Eth;

/// <summary>Names a block: by number, by hash, or by a tag such as <see cref="Latest"/>, which is the default.</summary>
[WireConverter(typeof(BlockIdConverter))]
public readonly record struct BlockId
{
    private readonly string? _tag;

    private BlockId(string? tag, ulong? number = null, EthHash? hash = null) => (_tag, Number, Hash) = (tag, number, hash);

    /// <summary>The newest block.</summary>
    public static BlockId Latest => default;

    /// <summary>The next block, with the transactions that wait to be mined.</summary>
    public static BlockId Pending => new("pending");

    /// <summary>The newest block that is unlikely to be replaced.</summary>
    public static BlockId Safe => new("safe");

    /// <summary>The newest block that cannot be replaced.</summary>
    public static BlockId Finalized => new("finalized");

    /// <summary>The first block.</summary>
    public static BlockId Earliest => new("earliest");

    /// <summary>The number, if that is what names the block.</summary>
    public ulong? Number { get; }

    /// <summary>The hash, if that is what names the block.</summary>
    public EthHash? Hash { get; }

    /// <summary>The block with this number.</summary>
    public static implicit operator BlockId(ulong number) => new(null, number);

    /// <summary>The block with this hash.</summary>
    public static implicit operator BlockId(EthHash hash) => new(null, null, hash);

    /// <summary>The tag, or the number or hash in hex.</summary>
    public override string ToString() => Number is { } number ? Hex.FromQuantity(number) : Hash?.Text ?? _tag ?? "latest";

    internal static BlockId Parse(string text) => text switch
    {
        "latest" => Latest,
        "pending" or "safe" or "finalized" or "earliest" => new(text),
        { Length: 66 } => EthHash.Parse(text),
        _ => (ulong)Hex.ToQuantity(text),
    };
}

internal sealed class BlockIdConverter : WireConverter<BlockId>
{
    public override BlockId Read(ref WireReader reader) =>
        reader.Peek() == JsonValueKind.Object ? reader.Read<ByHash>().BlockHash : BlockId.Parse(reader.ReadString());

    public override void Write(WireWriter writer, BlockId value)
    {
        if (value.Hash is { } hash)
            writer.Write(new ByHash(hash));
        else
            writer.WriteString(value.ToString());
    }

    /// <summary>The form of EIP-1898.</summary>
    [Wire(Naming = WireNaming.CamelCase)]
    internal sealed record ByHash(EthHash BlockHash);
}
