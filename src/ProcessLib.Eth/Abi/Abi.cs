using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Text;
using Nethereum.ABI.Decoders;
using Nethereum.ABI.Encoders;

namespace ProcessLib.Eth;

/// <summary>Solidity's types, from which calls, events and errors are described without reflection.</summary>
[SuppressMessage("Naming", "CA1720", Justification = "The members are named after Solidity's types.")]
public static partial class Abi
{
    private static readonly IntTypeEncoder Words = new();

    /// <summary><c>uint256</c>.</summary>
    public static AbiType<BigInteger> UInt256 => field ??= UInt(256);

    /// <summary><c>int256</c>.</summary>
    public static AbiType<BigInteger> Int256 => field ??= Int(256);

    /// <summary><c>uint64</c>.</summary>
    public static AbiType<ulong> UInt64 => field ??= UInt(64).Map(static n => (ulong)n, static n => n);

    /// <summary><c>uint32</c>.</summary>
    public static AbiType<uint> UInt32 => field ??= UInt(32).Map(static n => (uint)n, static n => n);

    /// <summary><c>uint8</c>, which is also what an enum is.</summary>
    public static AbiType<byte> UInt8 => field ??= UInt(8).Map(static n => (byte)n, static n => n);

    /// <summary><c>bool</c>.</summary>
    public static AbiType<bool> Bool => field ??= Integer("bool", 8, isSigned: false)
        .Map(
            static n => n <= 1 ? n.IsOne : throw new FormatException("The data has a bool that is neither 0 nor 1."),
            static b => b ? 1 : 0);

    /// <summary><c>address</c>.</summary>
    public static AbiType<EthAddress> Address => field ??= Plain<EthAddress>(new(
        "address",
        32,
        static value => [.. new byte[12], .. ((EthAddress)value).ToArray()],
        static (data, at) => new EthAddress(Unpad(data.Take(at, 32), 12..32, "address"))));

    /// <summary><c>bytes32</c>.</summary>
    public static AbiType<EthHash> Bytes32 =>
        field ??= FixedBytes(32).Map(static bytes => new EthHash(bytes), static hash => hash.ToArray());

    /// <summary><c>bytes</c>.</summary>
    public static AbiType<byte[]> Bytes => field ??= Plain<byte[]>(Blob("bytes"));

    /// <summary><c>string</c>. Bytes that are not UTF-8 are read as U+FFFD.</summary>
    public static AbiType<string> String => field ??= Plain<byte[]>(Blob("string")).Map(Encoding.UTF8.GetString, Encoding.UTF8.GetBytes);

    /// <summary>No parameters.</summary>
    public static AbiType<Unit> None => field ??= new(AbiCodec.Tuple(), static _ => default, static _ => System.Array.Empty<object>());

    /// <summary>What a token's <c>name</c> or <c>symbol</c> returns: a <c>string</c>, or from an early token, a <c>bytes32</c>.</summary>
    internal static AbiType<string> TokenText => field ??= OrWord(Tuple(String));

    /// <summary><c>uint8</c> to <c>uint256</c>.</summary>
    public static AbiType<BigInteger> UInt(int bits) => Integer($"uint{bits}", bits, isSigned: false);

    /// <summary><c>int8</c> to <c>int256</c>.</summary>
    public static AbiType<BigInteger> Int(int bits) => Integer($"int{bits}", bits, isSigned: true);

    /// <summary><c>bytes1</c> to <c>bytes32</c>.</summary>
    public static AbiType<byte[]> FixedBytes(int length)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(length);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(length, 32);
        var (name, encoder) = ($"bytes{length}", new BytesElementaryTypeEncoder(length));
        return Plain<byte[]>(new(
            name,
            32,
            value =>
                ((byte[])value).Length is var count && count == length
                    ? encoder.Encode(value)
                    : throw new ArgumentException($"A {name} has {length} bytes, not {count}."),
            (data, at) => Unpad(data.Take(at, 32), 0..length, name)));
    }

    /// <summary><c>T[]</c>, or with a length, <c>T[length]</c>.</summary>
    public static AbiType<IReadOnlyList<T>> Array<T>(AbiType<T> item, int? length = null)
    {
        ArgumentNullException.ThrowIfNull(item);
        if (length <= 0 || item.Codec.Size == 0)
            throw new ArgumentException("Solidity has no array of length 0, and none of empty structs.", nameof(length));
        return new(
            length is { } count ? AbiCodec.Array(item.Codec, count) : AbiCodec.List(item.Codec),
            values => ((object[])values).Select(item.FromCodec).ToList(),
            items => items.Select(item.Box).ToArray());
    }

    /// <summary>Solidity's <c>abi.encode</c>. A constructor's arguments follow its code in this form.</summary>
    /// <exception cref="ArgumentException">A value is outside its type.</exception>
    public static byte[] Encode(params AbiValue[] values) => ListOf(values).Encode(System.Array.ConvertAll(values, value => value.Value));

    internal static AbiCodec ListOf(AbiValue[] values) => AbiCodec.Tuple(System.Array.ConvertAll(values, value => value.Codec));

    internal static byte[] Word(BigInteger value) => Words.EncodeInt(value);

    /// <summary>A wrong name would only give a hash that no contract knows, so it is refused here.</summary>
    internal static string Signature(string name, AbiCodec parameters) =>
        name is [not (>= '0' and <= '9'), ..] && name.All(c => char.IsAsciiLetterOrDigit(c) || c is '_' or '$')
            ? name + parameters.Name
            : throw new ArgumentException(
                $"'{name}' is not a Solidity name. Give it without its parameters, whose types are added for you.",
                nameof(name));

    private static AbiType<T> Plain<T>(AbiCodec codec) => new(codec, static value => (T)value, static value => value!);

    /// <summary>A string takes at least two words. One word is text if only zeros follow that, which tells it from a lone offset.</summary>
    private static AbiType<string> OrWord(AbiType<string> text)
    {
        return new(text.Codec with { Decode = Decode }, text.FromCodec, text.ToCodec);

        object Decode(AbiData data, int at) =>
            data.Size == 32 && data.Take(0, 32).AsSpan().TrimEnd((byte)0) is var word && !word.Contains((byte)0)
                ? new object[] { word.ToArray() }
                : text.Codec.Decode(data, at);
    }

    private static AbiCodec Blob(string name) =>
        new(name, null, new BytesTypeEncoder().Encode, static (data, at) => data.Take(at + 32, data.Length(at)));

    private static AbiType<BigInteger> Integer(string name, int bits, bool isSigned)
    {
        if (bits is < 8 or > 256 || bits % 8 != 0)
            throw new ArgumentOutOfRangeException(nameof(bits), "An integer has 8 to 256 bits, in steps of 8.");
        var (encoder, decoder) = (new IntTypeEncoder(isSigned, (uint)bits), new IntTypeDecoder(isSigned));
        return Plain<BigInteger>(new(
            name,
            32,
            value =>
                Fits((BigInteger)value)
                    ? encoder.EncodeInt((BigInteger)value)
                    : throw new ArgumentException($"{value} is outside the range of {name}."),
            (data, at) => decoder.DecodeBigInteger(data.Take(at, 32)) is var value && Fits(value) ? value : throw Outside(name)));

        bool Fits(BigInteger value) => isSigned ? value.GetBitLength() < bits : value.Sign >= 0 && value.GetBitLength() <= bits;
    }

    private static byte[] Unpad(byte[] word, Range value, string name) =>
        word.AsSpan(..value.Start).ContainsAnyExcept((byte)0) || word.AsSpan(value.End..).ContainsAnyExcept((byte)0)
            ? throw Outside(name)
            : word[value];

    private static FormatException Outside(string name) => new($"The data has a value that is outside the range of {name}.");
}
