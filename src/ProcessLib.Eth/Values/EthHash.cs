using System.Diagnostics.CodeAnalysis;
using System.Text;
using Nethereum.Util;

namespace ProcessLib.Eth;

/// <summary>32 bytes: the hash of a block or a transaction, a log's topic, or a word of storage. The default is all zeros.</summary>
[WireConverter(typeof(EthHashConverter))]
public readonly record struct EthHash : IWireText
{
    private const string ZeroText = "0x0000000000000000000000000000000000000000000000000000000000000000";

    private readonly string? _text;

    /// <summary>The value with these 32 bytes.</summary>
    public EthHash(ReadOnlySpan<byte> bytes)
        : this(
            bytes.Length == 32
                ? Hex.FromBytes(bytes)
                : throw new ArgumentException($"A hash has 32 bytes, not {bytes.Length}.", nameof(bytes)))
    { }

    private EthHash(string text) => _text = text == ZeroText ? null : text;

    internal string Text => _text ?? ZeroText;

    /// <summary>The Keccak-256 of <paramref name="data"/>, which is not its SHA3-256.</summary>
    public static EthHash Keccak(ReadOnlySpan<byte> data) => new(Sha3Keccack.Current.CalculateHash(data.ToArray()));

    /// <summary>The Keccak-256 of <paramref name="text"/> in UTF-8.</summary>
    public static EthHash Keccak(string text) => Keccak(Encoding.UTF8.GetBytes(text));

    /// <summary>Reads 64 hex digits.</summary>
    /// <exception cref="FormatException">The text is no hash. The message says why.</exception>
    public static EthHash Parse(string text) =>
        Hex.FindProblem(text, 32) is { } problem ? throw Hex.Refused(text, "a hash", problem) : new(Hex.Normalize(text));

    /// <summary>As <see cref="Parse"/>, but gives false for text that is no hash.</summary>
    public static bool TryParse([NotNullWhen(true)] string? text, out EthHash hash)
    {
        var isHash = text is not null && Hex.FindProblem(text, 32) is null;
        hash = isHash ? new(Hex.Normalize(text!)) : default;
        return isHash;
    }

    /// <summary>Its 32 bytes.</summary>
    public byte[] ToArray() => Hex.ToBytes(Text);

    /// <summary><c>0x</c> and 64 lower-case digits.</summary>
    public override string ToString() => Text;

    string IWireText.ToWireText() => Text;
}

internal sealed class EthHashConverter : WireConverter<EthHash>
{
    public override EthHash Read(ref WireReader reader) => EthHash.Parse(reader.ReadString());

    public override void Write(WireWriter writer, EthHash value) => writer.WriteString(value.Text);
}
