namespace ProcessLib.Tests;

/// <summary>Three nodes pay each other by the reliable send. No money may be made or lost, and each payment is settled once.</summary>
internal static class BankScenario
{
    private static readonly long[] Amounts = [1, 7, 13, 100];

    public static async Task RunAsync(Simulation simulation)
    {
        var nodes = await simulation.StartAsync(3, "bank");
        Dictionary<int, BankRequest.Pay> payments = [];
        List<int> answered = [];
        await Task.WhenAll(nodes.Select(async node =>
        {
            for (var count = 0; count < 4; count++)
            {
                await simulation.PauseAsync();
                var pay = new BankRequest.Pay(payments.Count, simulation.OtherThan(node, nodes).Name, Amounts[simulation.Random.Next(4)]);
                payments.Add(pay.Id, pay);
                if (await simulation.TryAsync(() => node.CallAsync<BankRequest, bool>(Guest.IdOf("bank"), pay)))
                    answered.Add(pay.Id);
            }
        }));
        await simulation.SettleAsync();

        var books =
            await Task.WhenAll(nodes.Select(node => node.CallAsync<BankRequest, Books>(Guest.IdOf("bank"), new BankRequest.Read())));
        Check.That(books.Sum(each => each.Balance) == 0, $"The balances are {string.Join(", ", books.Select(each => each.Balance))}.");
        Check.Equal("what was answered and not paid", [], answered.Except(books.SelectMany(each => each.Paid)));
        foreach (var payer in books)
        {
            Check.Equal("what was paid and settled", payer.Paid.Order(), payer.Settled.Order());
            foreach (var (node, payee) in nodes.Zip(books))
            {
                var due = payer.Paid.Where(id => payments[id].Node == node.Name && payments[id].Cents != 13);
                Check.Equal($"the credits of {node.Name}", due, payee.Credited.Where(payer.Paid.Contains));
            }
        }
    }
}
