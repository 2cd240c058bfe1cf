using System.Linq.Dynamic.Core;

namespace Libraries;

public static class DynamicLinqCases
{
    private static IQueryable<OrderLine> Lines => Order.Sample().Lines.AsQueryable();

    public static string Filter_and_order() =>
        Show(Lines.Where("Count >= @0 && Product.Contains(\"a\")", 2).OrderBy("Count desc").Select(line => line.Product));

    public static string Generated_classes() =>
        Show(Lines.GroupBy("Product.Length").Select("new (Key, Sum(Count) as Total)").ToDynamicList());

    public static string Framework_methods() =>
        Show(Lines.Select("Math.Cbrt(Count * 4).ToString(\"F1\").PadRight(5, '_')").ToDynamicList());
}
