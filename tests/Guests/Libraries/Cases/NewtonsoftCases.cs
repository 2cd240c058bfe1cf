using System.Collections.Immutable;
using System.Collections.ObjectModel;
using Newtonsoft.Json;
using Newtonsoft.Json.Converters;
using Newtonsoft.Json.Linq;
using Newtonsoft.Json.Serialization;

namespace Libraries;

public static class NewtonsoftCases
{
    [Gives("2")]
    public static string JObject_parses() => JObject.Parse("""{"a":{"b":[1,2]}}""").SelectToken("a.b[1]")!.ToString();

    public static string Round_trip_hot() => Hot(() => JsonConvert.DeserializeObject<Order>(JsonConvert.SerializeObject(Order.Sample())));

    public static string Settings() => JsonConvert.SerializeObject(Order.Sample(), new JsonSerializerSettings
    {
        ContractResolver = new CamelCasePropertyNamesContractResolver(),
        Converters = [new StringEnumConverter()],
        TypeNameHandling = TypeNameHandling.Objects,
    });

    public static string Dynamic_access()
    {
        dynamic order = JObject.FromObject(Order.Sample());
        order.Id += 1;
        return Show((int)order.Id, (string)order.Lines[1].Product);
    }

    public static string Framework_collections() => Show(
        JsonConvert.DeserializeObject<ImmutableSortedSet<int>>("[2,1]"),
        JsonConvert.DeserializeObject<ReadOnlyDictionary<string, Version>>("""{"a":"1.2"}"""),
        JsonConvert.DeserializeObject<LinkedList<DateOnly>>("""["2024-01-02"]"""));

    public static string Framework_objects() => Show(
        JsonConvert.DeserializeObject<Tuple<int, string>>("""{"Item1":1,"Item2":"a"}"""),
        JsonConvert.SerializeObject(new System.Numerics.Complex(1, 0)),
        JsonConvert.DeserializeObject<FormatException>(JsonConvert.SerializeObject(new FormatException("kept")))!.Message);

    public static string To_xml() => JsonConvert.DeserializeXNode("""{"a":{"@id":"1","b":["x","y"]}}""")!.ToString();

    public static string Errors() => Throws<JsonReaderException>(() => JsonConvert.DeserializeObject<Order>("""{"Id":"x"}""")).Message;
}
