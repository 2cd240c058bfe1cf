using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;
using CsvHelper.TypeConversion;

namespace Libraries;

public static class CsvHelperCases
{
    private static CultureInfo German => new("de-DE");

    public static string Reading_german() => Show(Reader("Name;Price;Day\n\"a;b\";1.234,5;09.03.2024\n").GetRecords<Row>());

    public static string Reading_many() =>
        Show(Reader("Product;Count\n" + string.Concat(Enumerable.Repeat("tea;2\n", 2500))).GetRecords<OrderLine>().Sum(line => line.Count));

    public static string Reading_dynamic() => Reader("Name;Price\ntea;2\n").GetRecords<dynamic>().Single().Name;

    public static string Bad_field() =>
        Throws<TypeConverterException>(() => Reader("Product;Count\ntea;many\n").GetRecords<OrderLine>().ToList()).Text!;

    public static async Task<string> Writing_with_a_map()
    {
        var text = new StringWriter();
        await using (var writer = new CsvWriter(text, German))
        {
            writer.Context.RegisterClassMap<OrderMap>();
            await writer.WriteRecordsAsync([Order.Sample()]);
        }

        return text.ToString();
    }

    private static CsvReader Reader(string text) => new(new StringReader(text), German);

    private sealed record Row(string Name, decimal Price, DateOnly Day);

    private sealed class OrderMap : ClassMap<Order>
    {
        public OrderMap()
        {
            Map(order => order.Total).Name("Summe");
            Map(order => order.Placed).TypeConverterOption.Format("D");
        }
    }
}
