using ProcessLib.Eth;

namespace ProcessLib.ReferenceHost;

internal enum AskKind
{
    /// <summary>A JSON-RPC error that could pass is worth a second round (ETH-11).</summary>
    Read,
    Transaction,
    Subscription,
}

/// <summary>Tries a chain's providers in turn until one succeeds (ETH-8 to ETH-15). No answer ever bars a provider or a method.</summary>
internal sealed class Failover(ServiceContext node)
{
    private static readonly TimeSpan Disgrace = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan RetryWait = TimeSpan.FromSeconds(1);

    /// <summary>Gives the first success and who gave it, or else the most telling failure.</summary>
    /// <param name="providers">The providers, in their set order.</param>
    /// <param name="limit">The time for all of them.</param>
    /// <param name="kind">What is asked.</param>
    /// <param name="ask">Asks one.</param>
    /// <param name="cancellationToken">Gives up, by throwing.</param>
    public async Task<(EthResponse Answer, Provider? From)> AskAsync(
        List<Provider> providers,
        TimeSpan limit,
        AskKind kind,
        Func<Provider, CancellationToken, Task<EthResponse>> ask,
        CancellationToken cancellationToken)
    {
        var start = node.Time.GetTimestamp();
        EthError worst = new EthError.NoRpcForChain();
        var mayRetry = kind == AskKind.Read;
        var fate = kind == AskKind.Transaction ? new TransactionFate() : null;
        while (true)
        {
            // One that failed lately goes last. It is not skipped, as it may be back, and the only one.
            var order =
                providers.Count > 1
                    ? [.. providers.OrderBy(provider => provider.FailedAt is { } at && node.Time.GetElapsedTime(at) < Disgrace)]
                    : providers;
            for (var i = 0; i < order.Count && Left() > TimeSpan.Zero; i++)
            {
                // Each gets a share of the time, so that a silent one leaves some for the rest.
                var (answer, wasNotTaken) =
                    await AskOneAsync(order[i], Left() / (order.Count - i), ask, cancellationToken).ConfigureAwait(false);
                if (answer is not EthResponse.Err failure)
                    return (answer, order[i]);
                worst = Weight(failure.Error) >= Weight(worst) ? failure.Error : worst;
                if (!wasNotTaken)
                    fate?.Note(failure.Error);
                if (failure.Error is not EthError.RpcError refusal)
                    continue;
                if (kind == AskKind.Subscription)
                    order[i].Quote(node, "refused a subscription", refusal.Message);
                else if (fate is { IsUnanswered: true })
                    order[i].Quote(node, "refused a transaction that another may have taken", refusal.Message);
            }

            if (!mayRetry || worst is not EthError.RpcError error || !MayPass(error) || Left() < 2 * RetryWait)
                return (new EthResponse.Err(fate?.Report(worst) ?? worst), null);
            await Task.Delay(RetryWait, node.Time, cancellationToken).ConfigureAwait(false);
            mayRetry = false;
        }

        TimeSpan Left() => TimeSpan.FromTicks(Math.Max(0, (limit - node.Time.GetElapsedTime(start)).Ticks));
    }

    /// <summary>A revert, or a request that is wrong in itself, would only fail again.</summary>
    private static bool MayPass(EthError.RpcError error) => !error.IsRevert() && error.Code is not (-32600 or -32601 or -32602);

    private static int Weight(EthError error) => error switch
    {
        EthError.RpcError rpc => rpc.IsRevert() ? 5 : 4,
        EthError.NoRpcForChain => 0,
        EthError.RpcMalformedResponse => 1,
        EthError.RpcTimeout => 2,
        _ => 3,
    };

    private async Task<(EthResponse Answer, bool WasNotTaken)> AskOneAsync(
        Provider provider, TimeSpan share, Func<Provider, CancellationToken, Task<EthResponse>> ask, CancellationToken cancellationToken)
    {
        using var limit = new CancellationTokenSource(share, node.Time);
        using var link = cancellationToken.UnsafeRegister(static limit => ((CancellationTokenSource)limit!).Cancel(), limit);
        try
        {
            var answer = await ask(provider, limit.Token).ConfigureAwait(false);
            provider.FailedAt = null;
            return (answer, false);
        }
        catch (Exception e) when (e is ProviderException or OperationCanceledException)
        {
            cancellationToken.ThrowIfCancellationRequested();

            // Once for each outage, since the error that the caller gets has no room for the reason.
            var reason = e is ProviderException ? e.Message : $"it did not answer within {share.TotalSeconds:0.#} s";
            node.Print(
                $"the provider {provider.Config.Provider.Label} of chain {provider.Config.ChainId} failed: {reason}.",
                (byte)(provider.FailedAt is null ? 0 : 1));
            provider.FailedAt = node.Time.GetTimestamp();
            var failure = e as ProviderException;
            return (new EthResponse.Err(failure?.Error ?? new EthError.RpcTimeout()), failure?.WasNotTaken == true);
        }
    }
}
