using Microsoft.Extensions.Caching.Memory;
using Microsoft.Extensions.Primitives;

namespace Libraries;

public static class MemoryCacheCases
{
    public static async Task<string> Eviction_by_a_token()
    {
        using var cache = new MemoryCache(new MemoryCacheOptions());
        using var source = new CancellationTokenSource();
        var evicted = new TaskCompletionSource<EvictionReason>();
        cache.Set("key", "first", new MemoryCacheEntryOptions()
            .AddExpirationToken(new CancellationChangeToken(source.Token))
            .RegisterPostEvictionCallback((_, _, reason, _) => evicted.SetResult(reason)));
        var before = cache.GetOrCreate("key", _ => "second");
        await source.CancelAsync();
        return Show(before, await evicted.Task, cache.GetOrCreate("key", _ => "third"));
    }
}
