using System.Text.Json;

namespace ProcessLib.Eth;

/// <summary>Picks logs. What is left out matches all.</summary>
[WireConverter(typeof(LogFilterConverter))]
public sealed record LogFilter
{
    /// <summary>The contracts, of which one must have made the log.</summary>
    public IReadOnlyList<EthAddress> Addresses { get; init; } = [];

    /// <summary>For each of a log's topics in turn, the values that it may have. An empty list allows any.</summary>
    public IReadOnlyList<IReadOnlyList<EthHash>> Topics { get; init; } = [];

    /// <summary>The first block. A provider takes null for the latest. A hash picks that block alone.</summary>
    public BlockId? FromBlock { get; init; }

    /// <summary>The last block. A provider takes null for the latest.</summary>
    public BlockId? ToBlock { get; init; }

    /// <summary>Applies the filter here. A bound that is a tag, such as the latest block, is taken to be met.</summary>
    public bool Matches(EthLog log)
    {
        ArgumentNullException.ThrowIfNull(log);
        if ((Addresses.Count > 0 && !Addresses.Contains(log.Address))
            || log.BlockNumber < FromBlock?.Number
            || log.BlockNumber > ToBlock?.Number
            || (FromBlock?.Hash is { } block && block != log.BlockHash))
        {
            return false;
        }

        for (var i = 0; i < Topics.Count; i++)
        {
            if (Topics[i].Count > 0 && (i >= log.Topics.Count || !Topics[i].Contains(log.Topics[i])))
                return false;
        }

        return true;
    }
}

internal sealed class LogFilterConverter : WireConverter<LogFilter>
{
    public override LogFilter Read(ref WireReader reader)
    {
        var filter = new LogFilter();
        reader.StartObject();
        while (reader.NextField(out var name))
        {
            if (reader.TryReadNull())
                continue;
            if (name == "address")
                filter = filter with { Addresses = ReadSome<EthAddress>(ref reader) };
            else if (name == "topics")
                filter = filter with { Topics = ReadTopics(ref reader) };
            else if (name is "fromBlock" or "blockHash")
                filter = filter with { FromBlock = reader.Read<BlockId>() };
            else if (name == "toBlock")
                filter = filter with { ToBlock = reader.Read<BlockId>() };
            else
                reader.Skip();
        }

        return filter;
    }

    public override void Write(WireWriter writer, LogFilter value)
    {
        if (value.ToBlock?.Hash is not null || (value.FromBlock?.Hash is not null && value.ToBlock is not null))
            throw new ArgumentException(
                "A filter's range is given in numbers or tags. For one block, put its hash in FromBlock and leave ToBlock out.",
                nameof(value));
        writer.StartObject();
        if (value.FromBlock is { } from)
        {
            writer.WriteName(from.Hash is null ? "fromBlock" : "blockHash");
            writer.WriteString(from.ToString());
        }

        if (value.ToBlock is { } to)
        {
            writer.WriteName("toBlock");
            writer.WriteString(to.ToString());
        }

        if (value.Addresses.Count > 0)
        {
            writer.WriteName("address");
            WriteSome(writer, value.Addresses);
        }

        writer.WriteName("topics");
        writer.StartArray();

        // Some providers take a last null to mean that the log must have such a topic.
        var count = value.Topics.Count;
        while (count > 0 && value.Topics[count - 1].Count == 0)
            count--;
        for (var i = 0; i < count; i++)
            WriteSome(writer, value.Topics[i]);
        writer.EndArray();
        writer.EndObject();
    }

    private static List<IReadOnlyList<EthHash>> ReadTopics(ref WireReader reader)
    {
        var topics = new List<IReadOnlyList<EthHash>>();
        for (reader.StartArray(); reader.NextItem();)
            topics.Add(ReadSome<EthHash>(ref reader));
        return topics;
    }

    /// <summary>None is null, and one is bare.</summary>
    private static List<T> ReadSome<[WireType] T>(ref WireReader reader) =>
        reader.TryReadNull() ? []
        : reader.Peek() == JsonValueKind.Array ? WireConverters.List(Json.GetConverter<T>()).Read(ref reader)
        : [reader.Read<T>()];

    private static void WriteSome<[WireType] T>(WireWriter writer, IReadOnlyList<T> values)
    {
        if (values.Count == 0)
            writer.WriteNull();
        else if (values.Count == 1)
            writer.Write(values[0]);
        else
            WireConverters.ReadOnlyList(Json.GetConverter<T>()).Write(writer, values);
    }
}
