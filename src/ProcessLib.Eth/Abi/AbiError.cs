using System.Diagnostics.CodeAnalysis;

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
