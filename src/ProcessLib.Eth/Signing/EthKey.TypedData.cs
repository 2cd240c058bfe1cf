namespace ProcessLib.Eth;

public sealed partial class EthKey
{
    /// <summary>Gives the account that signed typed data. Compare it, and the data's domain, with those that you expect.</summary>
    /// <exception cref="FormatException">The data does not fit its types, or those bytes are not a signature.</exception>
    public static EthAddress RecoverTypedDataSigner(RawJson typedData, ReadOnlySpan<byte> signature) =>
        Recover(TypedDataHasher.Hash(typedData), signature);

    /// <summary>Signs typed data (EIP-712). Gives 65 bytes: r, s and v.</summary>
    /// <param name="typedData">
    /// What wallets take: an object with <c>types</c>, <c>primaryType</c>, <c>domain</c> and <c>message</c>.
    /// </param>
    /// <exception cref="FormatException">The data does not fit its types. The message names the field.</exception>
    public byte[] SignTypedData(RawJson typedData) => SignHash(TypedDataHasher.Hash(typedData));
}
