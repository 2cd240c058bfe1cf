using NUnit.Framework;
using ProcessLib.Eth;

namespace ProcessLib.Benchmarks;

/// <summary>A line that needs a chain, and is left out where Anvil cannot be had.</summary>
internal abstract class AnvilRatio(string name) : Ratio(name)
{
    public sealed override async Task<double?> MeasureAsync()
    {
        try
        {
            await Anvil.FindAsync("anvil");
        }
        catch (Exception e) when (e is ResultStateException or InvalidOperationException)
        {
            Note($"left out, as Anvil is absent. {e.Message}");
            return null;
        }

        await using var anvil = await Anvil.StartAsync();
        return await MeasureAsync(anvil, new() { Eth = new() { Providers = [ProviderConfig.ForUrl(Anvil.ChainId, anvil.WebSocketUrl)] } });
    }

    protected abstract Task<double> MeasureAsync(Anvil anvil, NodeOptions options);
}
