using System.Globalization;
using System.Numerics;
using System.Security.Cryptography;
using System.Text;
using Nethereum.RLP;
using Nethereum.Signer;

namespace ProcessLib.Eth;

/// <summary>
/// A secp256k1 private key. Only <see cref="Export"/> gives it away: it is not a wire type, and no text or error shows it.
/// </summary>
public sealed partial class EthKey
{
    private static readonly BigInteger Order = Hex.ToQuantity("0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141");

    private readonly byte[] _secret;
    private EthECKey? _signer;
    private EthAddress? _address;

    /// <summary>The key with these 32 bytes.</summary>
    /// <exception cref="ArgumentException">They are not a key.</exception>
    public EthKey(ReadOnlySpan<byte> secret) => _secret = IsKey(secret)
        ? secret.ToArray()
        : throw new ArgumentException("A private key is 32 bytes, not all zero and below the order of secp256k1.", nameof(secret));

    /// <summary>The key's account.</summary>
    public EthAddress Address => _address ??= new EthAddress(Signer.GetPublicAddressAsBytes());

    // Setting the curve up takes a while in a component, so a process that holds a key does not pay until it uses it.
    private EthECKey Signer => _signer ??= new EthECKey(_secret, true);

    /// <summary>Makes a new key from the node's randomness.</summary>
    public static EthKey Generate() => RandomNumberGenerator.GetBytes(32) is var secret && IsKey(secret) ? new(secret) : Generate();

    /// <summary>Reads 64 hex digits, with or without <c>0x</c> and space around them.</summary>
    /// <exception cref="FormatException">The text is not a key. The message does not quote it.</exception>
    public static EthKey Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        text = text.Trim();
        var problem = Hex.FindProblem(text, 32) ?? (IsKey(Hex.ToBytes(text)) ? null : "it is zero, or not below the order of secp256k1");
        return problem is null ? new(Hex.ToBytes(text)) : throw new FormatException("The text is not a private key: " + problem + ".");
    }

    /// <summary>
    /// Gives the account that signed a message with <see cref="SignMessage(ReadOnlySpan{byte})"/>. Compare it with the one you expect.
    /// </summary>
    /// <exception cref="FormatException">Those bytes are not a signature.</exception>
    public static EthAddress RecoverSigner(ReadOnlySpan<byte> message, ReadOnlySpan<byte> signature) => Recover(HashOf(message), signature);

    /// <summary>Gives the key's 32 bytes, to be stored somewhere safe.</summary>
    public byte[] Export() => [.. _secret];

    /// <summary>Signs a message as wallets do (EIP-191), which can never pass for a transaction. Gives 65 bytes: r, s and v.</summary>
    public byte[] SignMessage(ReadOnlySpan<byte> message) => SignHash(HashOf(message));

    /// <inheritdoc cref="SignMessage(ReadOnlySpan{byte})"/>
    public byte[] SignMessage(string message) => SignMessage(Encoding.UTF8.GetBytes(message));

    /// <summary>Signs a hash as it is. Never sign one that someone else chose: it could be a transaction's.</summary>
    public byte[] SignHash(EthHash hash)
    {
        var signed = Signer.SignAndCalculateYParityV(hash.ToArray());
        return [.. Abi.Word(Number(signed.R)), .. Abi.Word(Number(signed.S)), (byte)(27 + signed.V[0])];
    }

    /// <summary>Signs a transaction: a legacy one (EIP-155) if it has a gas price, and otherwise an EIP-1559 one.</summary>
    /// <returns>What <see cref="EthProvider.SendRawTransaction"/> takes. Its Keccak is the transaction's hash.</returns>
    /// <exception cref="ArgumentException">Its chain, nonce, gas or fees are missing or at odds, or it is from another account.</exception>
    public byte[] SignTransaction(TransactionRequest transaction)
    {
        ArgumentNullException.ThrowIfNull(transaction);
        if (FindProblem(transaction) is { } problem)
            throw new ArgumentException("The transaction cannot be signed: " + problem + ".", nameof(transaction));
        var (chain, nonce) = (transaction.ChainId!.Value, Item(transaction.Nonce!.Value));
        byte[][] shared =
        [
            Item(transaction.Gas!.Value),
            RLP.EncodeElement(transaction.To?.ToArray()),
            Item(transaction.Value ?? 0),
            RLP.EncodeElement(transaction.Data),
        ];
        if (transaction.GasPrice is { } price)
        {
            byte[][] legacy = [nonce, Item(price), .. shared];
            return RLP.EncodeList([
                .. legacy,
                .. Sign(RLP.EncodeList([.. legacy, Item(chain), Item(0), Item(0)]), (2 * (BigInteger)chain) + 35),
            ]);
        }

        const byte Type = 2;
        var noAccessList = RLP.EncodeList([]);
        byte[][] fields =
        [
            Item(chain),
            nonce,
            Item(transaction.MaxPriorityFeePerGas!.Value),
            Item(transaction.MaxFeePerGas!.Value),
            .. shared,
            noAccessList,
        ];
        return [Type, .. RLP.EncodeList([.. fields, .. Sign([Type, .. RLP.EncodeList(fields)], 0)])];
    }

    /// <summary>Names its account, and not the key.</summary>
    public override string ToString() => "the key of " + Address;

    private static EthAddress Recover(EthHash hash, ReadOnlySpan<byte> signature)
    {
        // A high s is the twin of another signature, which would let one approval pass as two (EIP-2).
        if (signature is not [.., 0 or 1 or 27 or 28]
            || signature.Length != 65
            || !IsKey(signature[..32])
            || !IsKey(signature[32..64])
            || 2 * Number(signature[32..64]) > Order)
            throw new FormatException("A signature is 65 bytes: r, an s in the lower half of its range, and a v of 27 or 28.");
        try
        {
            var parts = EthECDSASignatureFactory.FromComponents(signature[..32].ToArray(), signature[32..64].ToArray());
            return new EthAddress(EthECKey.RecoverFromSignature(parts, signature[64] % 27, hash.ToArray()).GetPublicAddressAsBytes());
        }
        catch (ArgumentException e)
        {
            throw new FormatException("No key can have made that signature.", e);
        }
    }

    private static bool IsKey(ReadOnlySpan<byte> bytes) =>
        bytes.Length == 32 && Number(bytes) is { IsZero: false } number && number < Order;

    private static BigInteger Number(ReadOnlySpan<byte> bytes) => new(bytes, isUnsigned: true, isBigEndian: true);

    private static byte[] Item(BigInteger number) => RLP.EncodeElement(Hex.Unsigned(number, "transaction"));

    private static EthHash HashOf(ReadOnlySpan<byte> message) =>
        EthHash.Keccak([
            .. Encoding.UTF8.GetBytes("\u0019Ethereum Signed Message:\n" + message.Length.ToString(CultureInfo.InvariantCulture)),
            .. message,
        ]);

    private byte[][] Sign(byte[] unsigned, BigInteger firstV)
    {
        var signed = Signer.SignAndCalculateYParityV(EthHash.Keccak(unsigned).ToArray());
        return [Item(firstV + signed.V[0]), Item(Number(signed.R)), Item(Number(signed.S))];
    }

    private string? FindProblem(TransactionRequest transaction) => transaction switch
    {
        { From: { } from } when from != Address => "it is from " + from + ", and this is " + ToString(),
        { ChainId: null } or { Nonce: null } or { Gas: null } => "it needs a ChainId, a Nonce and Gas, which EthWallet fills in",
        { To: null, Data: null or [] } => "it has neither a To nor the Data of a contract, so its value would be lost",
        { GasPrice: not null, MaxFeePerGas: null, MaxPriorityFeePerGas: null } => null,
        { GasPrice: null, MaxFeePerGas: { } most, MaxPriorityFeePerGas: { } tip } => tip > most
            ? "its MaxPriorityFeePerGas is above its MaxFeePerGas"
            : null,
        _ => "it needs either a GasPrice, or both MaxFeePerGas and MaxPriorityFeePerGas",
    };
}
