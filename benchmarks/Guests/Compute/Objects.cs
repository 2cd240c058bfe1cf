namespace Compute;

/// <summary>Jobs that make many small objects, and call through interfaces, delegates and virtual methods.</summary>
internal static class Objects
{
    public static long Json() =>
        ProcessLib.Json.Deserialize<List<Order>>(ProcessLib.Json.Serialize(Samples.Orders)).Sum(order => order.Id + order.Tags[1].Length);

    public static long Query() => Samples.Orders
        .Where(order => order.Paid)
        .GroupBy(order => order.Customer)
        .Select(group => (Total: group.Sum(order => order.Total), Tags: group.SelectMany(order => order.Tags).Distinct().Count()))
        .OrderByDescending(customer => customer.Total)
        .ThenBy(customer => customer.Tags)
        .Take(10)
        .Aggregate(0L, (sum, customer) => (sum * 3) + (long)customer.Total + customer.Tags);

    public static long EvaluateTrees() => Simplify(Grow(12, 1)).Evaluate();

    public static long Settle()
    {
        var balances = new Dictionary<Account, decimal>();
        var start = new DateTime(2024, 1, 1, 0, 0, 0, DateTimeKind.Utc);
        foreach (var order in Samples.Orders)
        {
            var account = new Account(order.Customer, start.AddHours(order.Id * 7).Month);
            balances[account] = balances.GetValueOrDefault(account) + Math.Round((decimal)order.Total * 1.19m / 3, 2);
        }

        return (long)(balances.Values.Sum() * 100) + balances.Count;
    }

    public static long Await()
    {
        var sum = SumAsync();
        return sum.IsCompletedSuccessfully ? sum.Result : throw new InvalidOperationException("Nothing here waits.");

        static async Task<long> SumAsync()
        {
            var sum = 0L;
            await foreach (var order in PaidAsync())
                sum += await CentsAsync(order);
            return sum;
        }

        static async IAsyncEnumerable<Order> PaidAsync()
        {
            foreach (var order in Samples.Orders)
            {
                if (await Task.FromResult(order.Paid))
                    yield return order;
            }
        }

        static async Task<long> CentsAsync(Order order) => (long)(await new ValueTask<double>(order.Total) * 100);
    }

    private static Term Grow(int depth, int seed) => depth switch
    {
        0 => new Number(seed % 5),
        _ when seed % 3 == 0 => new Product(Grow(depth - 1, seed * 2), Grow(depth - 1, (seed * 2) + 1)),
        _ => new Sum(Grow(depth - 1, seed * 2), Grow(depth - 1, (seed * 2) + 1)),
    };

    private static Term Simplify(Term term) => term switch
    {
        Sum(Number(0), var right) => Simplify(right),
        Product(Number(1), var right) => Simplify(right),
        Sum(var left, var right) => new Sum(Simplify(left), Simplify(right)),
        Product(var left, var right) => new Product(Simplify(left), Simplify(right)),
        _ => term,
    };

    private readonly record struct Account(string Customer, int Month);

    private abstract record Term
    {
        public abstract long Evaluate();
    }

    private sealed record Number(long Value) : Term
    {
        public override long Evaluate() => Value;
    }

    private sealed record Sum(Term Left, Term Right) : Term
    {
        public override long Evaluate() => Left.Evaluate() + Right.Evaluate();
    }

    private sealed record Product(Term Left, Term Right) : Term
    {
        public override long Evaluate() => Left.Evaluate() * Right.Evaluate() % 1_000_003;
    }
}
