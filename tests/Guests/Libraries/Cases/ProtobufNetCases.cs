using ProtoBuf;

namespace Libraries;

public static class ProtobufNetCases
{
    public static string Round_trip()
    {
        var stream = new MemoryStream();
        Serializer.Serialize(stream, Sample());
        return Show(stream.ToArray(), Serializer.Deserialize<Reading>(stream.ToArray().AsSpan()).Values);
    }

    public static string Cloning_hot() => Hot(() => Serializer.DeepClone(Sample()).Taken);

    public static string Schema() => Serializer.GetProto<Reading>();

    private static Reading Sample() => new() { Taken = Order.Sample().Placed, Values = { ["heat"] = 1.5m } };

    [ProtoContract]
    public sealed class Reading
    {
        [ProtoMember(1)]
        public DateTime Taken { get; set; }

        [ProtoMember(2)]
        public Dictionary<string, decimal> Values { get; } = [];
    }
}
