namespace ProcessLib.Eth;

/// <summary>A Solidity type, and the C# type that stands for it. <see cref="Abi"/> has them all.</summary>
/// <typeparam name="T">The C# type.</typeparam>
public sealed class AbiType<T>
{
    internal AbiType(AbiCodec codec, Func<object, T> fromCodec, Func<T, object> toCodec) =>
        (Codec, FromCodec, ToCodec) = (codec, fromCodec, toCodec);

    /// <summary>As it stands in a signature, such as <c>(address,uint256)[]</c>.</summary>
    public string Name => Codec.Name;

    /// <summary>This type as an event's indexed parameter.</summary>
    /// <exception cref="InvalidOperationException">A log keeps only the hash of such a value: use <see cref="IndexedHash"/>.</exception>
    public AbiType<T> Indexed => Codec.IsWord
        ? new(Codec with { IsIndexed = true }, FromCodec, ToCodec)
        : throw new InvalidOperationException($"A log keeps only the hash of an indexed {Name}. Use IndexedHash.");

    /// <summary>An indexed string, bytes, array or struct, of which a log keeps only the hash.</summary>
    public AbiType<EthHash> IndexedHash =>
        new(Abi.Bytes32.Codec with { Name = Name, IsIndexed = true }, Abi.Bytes32.FromCodec, Abi.Bytes32.ToCodec);

    internal AbiCodec Codec { get; }

    internal Func<object, T> FromCodec { get; }

    internal Func<T, object> ToCodec { get; }

    /// <summary>A value of this type, as an argument.</summary>
    public AbiValue Of(T value) => new(Codec, Box(value));

    /// <summary>The same Solidity type as another C# type, such as a record for a struct.</summary>
    public AbiType<TOther> Map<TOther>(Func<T, TOther> read, Func<TOther, T> write) =>
        new(Codec, value => read(FromCodec(value)), value => Box(write(value)));

    /// <summary>The same Solidity type as another C# type, for what is only ever read.</summary>
    public AbiType<TOther> Map<TOther>(Func<T, TOther> read) =>
        Map(read, _ => throw new InvalidOperationException($"This {Name} is mapped for reading only. Give Map a second function."));

    /// <summary>Reads what Solidity's <c>abi.encode</c> wrote. A tuple stands for several values.</summary>
    /// <exception cref="FormatException">The data is cut short, or a value is outside its type.</exception>
    public T Decode(ReadOnlyMemory<byte> data) => FromParameters((object[])Codec.AsParameters.Decode(new AbiData(data), 0));

    /// <inheritdoc cref="Name"/>
    public override string ToString() => Name;

    internal object Box(T value) => ToCodec(value ?? throw new ArgumentNullException(nameof(value), $"Solidity has no null {Name}."));

    internal T FromParameters(object[] values) => FromCodec(Codec.Parts is null ? values[0] : values);
}

/// <summary>A value with its Solidity type. Make one with <see cref="AbiType{T}.Of"/>.</summary>
public sealed class AbiValue
{
    internal AbiValue(AbiCodec codec, object value) => (Codec, Value) = (codec, value);

    internal AbiCodec Codec { get; }

    internal object Value { get; }
}
