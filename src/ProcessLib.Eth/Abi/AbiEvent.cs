using System.Diagnostics.CodeAnalysis;

namespace ProcessLib.Eth;

/// <summary>A Solidity event: it makes filters for its logs, and reads them.</summary>
/// <typeparam name="T">What its parameters are read as.</typeparam>
public sealed class AbiEvent<T>
{
    private readonly AbiType<T> _type;
    private readonly AbiCodec[] _parts;
    private readonly AbiCodec[] _indexed;
    private readonly AbiCodec _rest;

    /// <summary>Describes an event.</summary>
    /// <param name="name">Its name alone, such as <c>Transfer</c>.</param>
    /// <param name="parameters">A tuple of its parameters, or its only one. Mark those that are <see cref="AbiType{T}.Indexed"/>.</param>
    public AbiEvent(string name, AbiType<T> parameters)
    {
        ArgumentNullException.ThrowIfNull(parameters);
        (_type, _parts) = (parameters, parameters.Codec.AsParameters.Parts!);
        (_indexed, _rest) = (Array.FindAll(_parts, part => part.IsIndexed), AbiCodec.Tuple(Array.FindAll(_parts, part => !part.IsIndexed)));
        Signature = _indexed.Length <= 3
            ? Abi.Signature(name, parameters.Codec.AsParameters)
            : throw new ArgumentException("An event has at most 3 indexed parameters.", nameof(parameters));
        Topic = EthHash.Keccak(Signature);
    }

    /// <summary>Such as <c>Transfer(address,address,uint256)</c>.</summary>
    public string Signature { get; }

    /// <summary>The first topic of its logs.</summary>
    public EthHash Topic { get; }

    /// <summary>A filter for its logs.</summary>
    /// <param name="contract">The contract that makes them, or null for any.</param>
    /// <param name="indexed">What its first indexed parameters must be, in order. Null allows any value.</param>
    public LogFilter Filter(EthAddress? contract, params ReadOnlySpan<AbiValue?> indexed)
    {
        List<IReadOnlyList<EthHash>> topics = [[Topic]];
        for (var i = 0; i < indexed.Length; i++)
        {
            if (i == _indexed.Length || (indexed[i] is { } given && given.Codec.Name != _indexed[i].Name))
                throw new ArgumentException($"The indexed parameters of {Signature} are {AbiCodec.Tuple(_indexed).Name}.", nameof(indexed));
            topics.Add(indexed[i] is { } value ? [TopicOf(value)] : []);
        }

        return new LogFilter { Addresses = contract is { } address ? [address] : [], Topics = topics };
    }

    /// <summary>Reads a log's parameters. Any contract can make a log of any event, so filter by address.</summary>
    /// <exception cref="FormatException">The log is not of this event.</exception>
    public T Decode(EthLog log)
    {
        if (!Fits(log))
            throw new FormatException($"The log is not a {Signature} with {_indexed.Length} indexed parameters.");
        var (rest, values) = ((object[])_rest.Decode(new AbiData(log.Data), 0), new object[_parts.Length]);
        for (int i = 0, topics = 0; i < values.Length; i++)
            values[i] = _parts[i].IsIndexed ? _parts[i].Decode(new AbiData(log.Topics[++topics].ToArray()), 0) : rest[i - topics];
        return _type.FromParameters(values);
    }

    /// <summary>As <see cref="Decode"/>, but gives false for a log that is not of this event.</summary>
    public bool TryDecode(EthLog log, [MaybeNullWhen(false)] out T value)
    {
        value = default;
        try
        {
            if (Fits(log))
                value = Decode(log);
            return Fits(log);
        }
        catch (FormatException)
        {
            return false;
        }
    }

    private static EthHash TopicOf(AbiValue value) =>
        value.Codec.IsWord ? new EthHash(value.Codec.Encode(value.Value))
        : value.Value is byte[] bytes ? EthHash.Keccak(bytes)
        : throw new ArgumentException($"To filter by an indexed {value.Codec.Name}, give its hash with IndexedHash.Of.", nameof(value));

    private bool Fits(EthLog log) => log.Topics.Count == _indexed.Length + 1 && log.Topics[0] == Topic;
}
