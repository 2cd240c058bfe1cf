using System.Numerics;
using System.Text.Json;

namespace ProcessLib.Eth;

/// <summary>Finds what a contract reverted with, wherever the provider has put it, and reads Solidity's own two errors.</summary>
internal static class Reverts
{
    private static readonly AbiError<string> Error = new("Error", Abi.String);
    private static readonly AbiError<BigInteger> Panic = new("Panic", Abi.UInt256);

    public static byte[] DataOf(EthError.RpcError error) =>
        (error.Data is { } data ? Json.Deserialize(data.Utf8, new DataFinder()) : null) ?? InSentence(error.Message) ?? [];

    public static string? ReasonOf(EthError.RpcError error) => DataOf(error) switch
    {
        [] => ReasonIn(error.Message),
        var data when Error.TryDecode(data, out var text) => text,
        var data when Panic.TryDecode(data, out var code) => "panic " + Hex.FromQuantity(code) + Meaning(code),
        _ => null,
    };

    /// <summary>For a provider that decodes the reason itself, and keeps the data.</summary>
    private static string? ReasonIn(string message) =>
        After(message, "reverted with reason string '") is [.. var quoted, '\''] ? quoted
        : After(message, "execution reverted: ") is { Length: > 0 } reason && reason != "0x" ? reason
        : null;

    private static string? After(string text, string mark) =>
        text.IndexOf(mark, StringComparison.OrdinalIgnoreCase) is >= 0 and var at ? text[(at + mark.Length)..] : null;

    /// <summary>Hex at the end of a sentence counts if it is a selector and whole words, as no hash or address is.</summary>
    private static byte[]? InSentence(string text) =>
        After(text, "0x") is { } digits && digits.Length % 64 == 8 ? AsHex(digits) : null;

    private static byte[]? AsHex(string text) =>
        Hex.Digits(text).Length / 2 is > 0 and var length && Hex.FindProblem(text, length) is null ? Hex.ToBytes(text) : null;

    private static string Meaning(BigInteger code) => (int)BigInteger.Min(code, 0xFF) switch
    {
        0x01 => ", a failed assertion",
        0x11 => ", an arithmetic overflow",
        0x12 => ", a division by zero",
        0x21 => ", a value outside its enum",
        0x31 => ", a pop from an empty array",
        0x32 => ", an index out of bounds",
        0x41 => ", too much memory",
        _ => "",
    };

    private sealed class DataFinder : WireConverter<byte[]?>
    {
        public override byte[]? Read(ref WireReader reader) => Find(ref reader, isData: true);

        public override void Write(WireWriter writer, byte[]? value) => throw new NotSupportedException("Only providers write these.");

        /// <param name="reader">At any value.</param>
        /// <param name="isData">Whether bare hex here is the data, rather than a transaction's hash, say.</param>
        private static byte[]? Find(ref WireReader reader, bool isData)
        {
            byte[]? found = null;
            switch (reader.Peek())
            {
                case JsonValueKind.String when isData:
                    var text = reader.ReadString();
                    return AsHex(text) ?? InSentence(text);
                case JsonValueKind.Object:
                    for (reader.StartObject(); reader.NextField(out var name);)
                    {
                        var inner = Find(ref reader, name is "data" or "return" or "result" or "output");
                        found ??= inner;
                    }

                    return found;
                case JsonValueKind.Array:
                    for (reader.StartArray(); reader.NextItem();)
                    {
                        var inner = Find(ref reader, isData);
                        found ??= inner;
                    }

                    return found;
                default:
                    reader.Skip();
                    return null;
            }
        }
    }
}
