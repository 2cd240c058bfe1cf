namespace ProcessLib.Eth;

/// <summary>Reads a list. Servers written in Go often give null for an empty one.</summary>
internal class NullAsEmpty<T>(WireConverter<T> item) : WireConverter<IReadOnlyList<T>>
{
    private readonly WireConverter<IReadOnlyList<T>> _list = WireConverters.ReadOnlyList(item);

    public override IReadOnlyList<T> Read(ref WireReader reader) => reader.TryReadNull() ? [] : _list.Read(ref reader);

    public override void Write(WireWriter writer, IReadOnlyList<T> value) => _list.Write(writer, value);
}

internal sealed class LogListConverter() : NullAsEmpty<EthLog>(Json.GetConverter<EthLog>());

internal sealed class TopicListConverter() : NullAsEmpty<EthHash>(Json.GetConverter<EthHash>());

internal sealed class TransactionListConverter() : NullAsEmpty<BlockTransaction>(new BlockTransactionConverter());
