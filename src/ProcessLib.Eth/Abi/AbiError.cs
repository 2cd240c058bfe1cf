using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Text.Json;

namespace ProcessLib.Eth;

/// <summary>A Solidity custom error.</summary>
/// <typeparam name="T">What its parameters are read as.</typeparam>
/// <param name="name">Its name alone, such as <c>TooLarge</c>.</param>
/// <param name="parameters">A tuple of its parameters, or its only one.</param>
public sealed class AbiError<T>(string name, AbiType<T> parameters)
{
    private readonly byte[] _selector = EthHash.Keccak(Abi.Signature(name, parameters.Codec.AsParameters)).ToArray()[..4];

    /// <summary>Reads an <see cref="EthException.RevertData"/>, or gives false if that is not this error.</summary>
    public bool TryDecode(byte[]? revertData, [MaybeNullWhen(false)] out T value)
    {
        value = default;
        if (!revertData.AsSpan().StartsWith(_selector))
            return false;
        try
        {
            value = parameters.Decode(revertData.AsMemory(4));
            return true;
        }
        catch (FormatException)
        {
            return false;
        }
    }
}

/// <summary>Reads the two errors that Solidity itself raises.</summary>
internal static class Reverts
{
    private static readonly AbiError<string> Error = new("Error", Abi.String);
    private static readonly AbiError<BigInteger> Panic = new("Panic", Abi.UInt256);

    public static byte[] DataOf(EthError.RpcError error)
    {
        try
        {
            return error.Data is { } data && data.Utf8[0] == '"' ? Json.Deserialize(data.Utf8, new HexBytesConverter()) : [];
        }
        catch (JsonException)
        {
            // Some providers put a sentence there.
            return [];
        }
    }

    public static string? ReasonOf(byte[] data) =>
        Error.TryDecode(data, out var text) ? text
        : Panic.TryDecode(data, out var code) ? "panic " + Hex.FromQuantity(code) + Meaning(code)
        : null;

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
}
