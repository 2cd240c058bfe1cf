using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;

namespace Libraries;

public static class GoogleProtobufCases
{
    private static Api Sample => new() { Name = "shop", Methods = { new Method { Name = "Buy", RequestStreaming = true } } };

    public static string Binary() => Show(Sample.ToByteArray(), Api.Parser.ParseFrom(Sample.ToByteArray()).Equals(Sample));

    public static string Json() =>
        Show(JsonFormatter.Default.Format(Sample), Struct.Parser.ParseJson("""{"a":[1.5,null]}""").ToByteArray());

    public static string Descriptors() => Show(Api.Descriptor.Fields.InDeclarationOrder().Select(field => field.Accessor.GetValue(Sample)));
}
