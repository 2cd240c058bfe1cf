namespace ProcessLib.Conformance;

/// <summary>One exchange on which many cases rest. It is tried before them, so that a host which lacks it gets one failure.</summary>
/// <param name="Sent">What the suite sends.</param>
/// <param name="Expected">What must come back.</param>
/// <param name="Patience">How long that may take.</param>
internal sealed record Checkpoint(string Sent, string Expected, TimeSpan Patience)
{
    /// <summary>Gives null if it passes, and otherwise what was sent, what was expected and what came, each on a line.</summary>
    /// <param name="exchange">Gives null, or else what came.</param>
    /// <param name="cancellationToken">Gives up.</param>
    public async Task<string?> RunAsync(Func<CancellationToken, Task<string?>> exchange, CancellationToken cancellationToken)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        limit.CancelAfter(Patience);
        string? came;
        try
        {
            came = await exchange(limit.Token);
        }
        catch (OperationCanceledException) when (!cancellationToken.IsCancellationRequested)
        {
            came = $"nothing within {Patience.TotalSeconds:0} s";
        }
        catch (Exception e) when (e is not OperationCanceledException)
        {
            came = e is HttpRequestException ? $"{e.Message.TrimEnd('.')}. No node answers. Check that one is running there." : e.Message;
        }

        return came is null ? null : $"\n  sent:     {Sent}\n  expected: {Expected}\n  but was:  {came}";
    }
}
