using Mapster;

namespace Libraries;

public static class MapsterCases
{
    public static string To_a_record_hot() => Hot(() => Order.Sample().Adapt<Summary>());

    public static string Deep_copy_with_a_rule()
    {
        var rules = new TypeAdapterConfig();
        rules.NewConfig<OrderLine, OrderLine>().Map(copy => copy.Count, line => line.Count * 10);
        return Show(Order.Sample().Adapt<Order>(rules));
    }

    public static string From_a_dictionary()
    {
        var line = new Dictionary<string, object> { ["Count"] = "4", ["Product"] = "tea" }.Adapt<OrderLine>();
        return Show(line.Product, line.Count);
    }

    public sealed record Summary(string Id, string State, double Total, int LinesCount);
}
