using YamlDotNet.Core;
using YamlDotNet.Serialization;
using YamlDotNet.Serialization.NamingConventions;

namespace Libraries;

public static class YamlDotNetCases
{
    public static string Round_trip()
    {
        var yaml = new SerializerBuilder().WithNamingConvention(CamelCaseNamingConvention.Instance).Build().Serialize(Order.Sample());
        var reader = new DeserializerBuilder().WithNamingConvention(CamelCaseNamingConvention.Instance).Build();
        var order = reader.Deserialize<Order>(yaml);
        order.Placed = order.Placed.ToUniversalTime();
        return Show(yaml, order);
    }

    public static string Anchors_to_json() =>
        new SerializerBuilder().JsonCompatible().Build().Serialize(new Deserializer().Deserialize<object>("a: &x [1, é]\nb: *x"));

    public static string Errors() => Throws<YamlException>(() => new Deserializer().Deserialize<Order>("Unknown: 1")).Message;
}
