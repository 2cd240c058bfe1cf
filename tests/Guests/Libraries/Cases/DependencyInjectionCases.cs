using Microsoft.Extensions.DependencyInjection;

namespace Libraries;

public static class DependencyInjectionCases
{
    private interface IStore<T>;

    public static string Lifetimes_hot()
    {
        using var provider = Services().BuildServiceProvider(validateScopes: true);
        return Hot(() =>
        {
            using var scope = provider.CreateScope();
            var (first, second) = (scope.ServiceProvider.GetRequiredService<Till>(), scope.ServiceProvider.GetRequiredService<Till>());
            return (ReferenceEquals(first, second), first.Store == second.Store, first.Currency);
        });
    }

    // The container compiles a service's factory in the background, once it has been asked twice.
    public static async Task<string> After_background_compilation()
    {
        await using var provider = Services().BuildServiceProvider();
        var seen = new HashSet<string>();
        for (var i = 0; i < 50; i++)
            seen.Add(await Task.Run(() => provider.GetRequiredService<Till>().Currency));
        return Show(seen);
    }

    public static string Factories() =>
        ActivatorUtilities.CreateFactory<Receipt>([typeof(int)])(Services().BuildServiceProvider(), [4]).Text;

    public static string Missing_service() => Throws<InvalidOperationException>(
        () => new ServiceCollection().AddTransient<Till>().BuildServiceProvider().GetService<Till>()).Message;

    private static IServiceCollection Services() =>
        new ServiceCollection().AddScoped(typeof(IStore<>), typeof(Store<>)).AddKeyedSingleton("currency", "EUR").AddTransient<Till>();

    private sealed class Store<T> : IStore<T>;

    private sealed record Till(IStore<Order> Store, [FromKeyedServices("currency")] string Currency);

    private sealed class Receipt(Till till, int amount)
    {
        public string Text => $"{amount} {till.Currency}";
    }
}
