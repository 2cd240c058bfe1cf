using ProcessLib;

namespace Compute;

[Wire]
public sealed record Order(int Id, string Customer, double Total, bool Paid, List<string> Tags);

/// <summary>The jobs' input, which is the same on every runtime.</summary>
internal static class Samples
{
    private static readonly Random Seeded = new(1);

    public static string[] Words { get; } =
        [.. Enumerable.Range(0, 400).Select(_ => new string(Seeded.GetItems("abcdefghijklmnop".AsSpan(), Seeded.Next(3, 10))))];

    public static string Prose { get; } = string.Join(' ', Seeded.GetItems(Words, 4000));

    public static double[] Numbers { get; } = [.. Enumerable.Range(0, 4096).Select(_ => Math.Round(Seeded.NextDouble() * 1000, 2))];

    public static List<Order> Orders { get; } =
    [
        .. Enumerable.Range(0, 1000)
            .Select(id => new Order(id, Words[Seeded.Next(50)], Numbers[id], Seeded.Next(4) > 0, [.. Seeded.GetItems(Words, 2)])),
    ];

    public static string Table { get; } = string.Join(
        '\n',
        Orders.Select(order => FormattableString.Invariant($"{order.Id},{order.Customer},{order.Total},2024-03-{1 + (order.Id % 28):00}")));

    public static Dictionary<int, List<(int To, int Length)>> Roads { get; } = Enumerable.Range(0, 2000)
        .ToDictionary(town => town, _ => Enumerable.Range(0, 5).Select(_ => (Seeded.Next(2000), Seeded.Next(1, 100))).ToList());
}
