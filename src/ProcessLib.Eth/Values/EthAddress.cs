using System.Diagnostics.CodeAnalysis;

namespace ProcessLib.Eth;

/// <summary>The 20 bytes that name an account or a contract. The default is the zero address.</summary>
[WireConverter(typeof(EthAddressConverter))]
public readonly record struct EthAddress : IWireText
{
    private const string ZeroText = "0x0000000000000000000000000000000000000000";

    // Kept as the wire has it, since most addresses are only read, compared and written. Null is zero.
    private readonly string? _text;

    /// <summary>The address with these 20 bytes.</summary>
    public EthAddress(ReadOnlySpan<byte> bytes)
        : this(
            bytes.Length == 20
                ? Hex.FromBytes(bytes)
                : throw new ArgumentException($"An address has 20 bytes, not {bytes.Length}.", nameof(bytes)))
    { }

    private EthAddress(string text) => _text = text == ZeroText ? null : text;

    /// <summary>The address of nobody.</summary>
    public static EthAddress Zero => default;

    internal string Text => _text ?? ZeroText;

    /// <summary>Reads 40 hex digits. If they mix upper and lower case, that is a checksum (EIP-55) and must be right.</summary>
    /// <exception cref="FormatException">The text is no address. The message says why.</exception>
    public static EthAddress Parse(string text) =>
        Read(text, out var address) is { } problem ? throw Hex.Refused(text, "an address", problem) : address;

    /// <summary>As <see cref="Parse"/>, but gives false for text that is no address.</summary>
    public static bool TryParse([NotNullWhen(true)] string? text, out EthAddress address) => Read(text ?? "", out address) is null;

    /// <summary>Its 20 bytes.</summary>
    public byte[] ToArray() => Hex.ToBytes(Text);

    /// <summary>Its digits, with the checksum in their case.</summary>
    public override string ToString()
    {
        var text = Text.ToCharArray();
        var hash = EthHash.Keccak(Text[2..]).Text;
        for (var i = 2; i < text.Length; i++)
        {
            if (hash[i] >= '8')
                text[i] = char.ToUpperInvariant(text[i]);
        }

        return new string(text);
    }

    string IWireText.ToWireText() => Text;

    private static string? Read(string text, out EthAddress address)
    {
        address = default;
        if (Hex.FindProblem(text, 20) is { } problem)
            return problem;
        var read = new EthAddress(Hex.Normalize(text));
        var digits = Hex.Digits(text);
        if (read.Text != text
            && digits.ContainsAnyInRange('a', 'f')
            && digits.ContainsAnyInRange('A', 'F')
            && !digits.SequenceEqual(read.ToString().AsSpan(2)))
            return "its checksum is wrong, so a character may be mistyped. Copy it again";
        address = read;
        return null;
    }
}

internal sealed class EthAddressConverter : WireConverter<EthAddress>
{
    public override EthAddress Read(ref WireReader reader) => EthAddress.Parse(reader.ReadString());

    public override void Write(WireWriter writer, EthAddress value) => writer.WriteString(value.Text);
}
