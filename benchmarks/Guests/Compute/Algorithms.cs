using System.Numerics;

namespace Compute;

/// <summary>Jobs of loops, arrays and collections.</summary>
internal static class Algorithms
{
    public static long EditDistance()
    {
        var (a, b) = (Samples.Prose[..300], Samples.Prose[300..600]);
        var costs = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                costs[i, j] = i == 0 || j == 0
                    ? i + j
                    : Math.Min(Math.Min(costs[i - 1, j], costs[i, j - 1]) + 1, costs[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
            }
        }

        return costs[a.Length, b.Length];
    }

    public static long ShortestPaths()
    {
        var best = new Dictionary<int, int> { [0] = 0 };
        var queue = new PriorityQueue<int, int>([(0, 0)]);
        var done = new HashSet<int>();
        while (queue.TryDequeue(out var town, out var distance))
        {
            if (!done.Add(town))
                continue;
            foreach (var (to, length) in Samples.Roads[town])
            {
                if (!best.TryGetValue(to, out var known) || distance + length < known)
                    queue.Enqueue(to, best[to] = distance + length);
            }
        }

        return best.Values.Sum();
    }

    public static long MultiplyMatrices()
    {
        var matrix = Samples.Numbers.Chunk(64).ToArray();
        var trace = 0.0;
        for (var i = 0; i < matrix.Length; i++)
        {
            var row = new double[matrix.Length];
            for (var j = 0; j < row.Length; j++)
            {
                for (var k = 0; k < row.Length; k++)
                    row[j] += matrix[i][k] * matrix[k][j];
            }

            trace += Math.Sqrt(row[i]);
        }

        return (long)trace;
    }

    public static long Sort()
    {
        var numbers = Samples.Numbers.ToArray();
        Array.Sort(numbers);
        var orders = Samples.Orders.ToList();
        orders.Sort((a, b) => string.CompareOrdinal(a.Customer, b.Customer) is not 0 and var order ? order : a.Id.CompareTo(b.Id));
        var index = new SortedDictionary<double, int>();
        foreach (var order in orders)
            index[order.Total] = order.Id;
        return (long)numbers[2000] + orders[500].Id + index.First().Value;
    }

    public static long BigIntegers()
    {
        var factorial = BigInteger.One;
        for (var i = 2; i <= 500; i++)
            factorial *= i;
        var power = BigInteger.ModPow(factorial + 1, 65537, BigInteger.Pow(2, 521) - 1);
        return $"{factorial}{power}".Sum(digit => digit - '0');
    }
}
