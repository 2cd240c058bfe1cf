using System.Text;
using Microsoft.Extensions.Configuration;

namespace Libraries;

public static class ConfigurationCases
{
    private const string Json = """{"Order":{"id":3,"State":"shipped","Total":"1.5","Lines":[{"Product":"tea"}]},"Wait":"00:01:30"}""";

    public static string Binding() => Show(Build().GetSection("order").Get<Order>(), Build().GetValue<TimeSpan>("Wait"));

    public static string Binding_to_a_record() => Show(Build().Get<Settings>());

    public static string Bad_value() => Throws<InvalidOperationException>(() => Build().GetValue<int>("Wait")).Message;

    public static string From_a_file()
    {
        using var scratch = new Scratch();
        return new ConfigurationBuilder().AddJsonFile(scratch.Write("settings.json", Json)).Build().GetDebugView();
    }

    private static IConfiguration Build() => new ConfigurationBuilder()
        .AddJsonStream(new MemoryStream(Encoding.UTF8.GetBytes(Json)))
        .AddInMemoryCollection([new("Order:Customer", "Ada"), new("Home", "http://localhost/")])
        .Build();

    private sealed record Settings(TimeSpan Wait, Uri Home, int Retries = 3);
}
