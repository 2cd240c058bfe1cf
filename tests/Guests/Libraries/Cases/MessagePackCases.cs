using MessagePack;
using MessagePack.Resolvers;

namespace Libraries;

public static class MessagePackCases
{
    public static string Contractless()
    {
        var bytes = MessagePackSerializer.Serialize(Order.Sample(), ContractlessStandardResolver.Options);
        return Show(bytes, MessagePackSerializer.Deserialize<Order>(bytes, ContractlessStandardResolver.Options));
    }

    public static string Keyed_and_compressed_hot()
    {
        var options = MessagePackSerializerOptions.Standard.WithCompression(MessagePackCompression.Lz4Block);
        var reading = new Reading(new string('a', 80), 1.5);
        return Hot(() => MessagePackSerializer.Deserialize<Reading>(MessagePackSerializer.Serialize(reading, options), options));
    }

    [MessagePackObject]
    public sealed record Reading([property: Key(0)] string Sensor, [property: Key(1)] double? Value);
}
