using Microsoft.Extensions.Logging;

namespace ProcessLib.Eth;

/// <summary>A check that not every provider can pass. One that keeps failing, and never has passed, is given up with a warning.</summary>
internal sealed class OptionalCheck(ILogger logger, string warning)
{
    // Five failures use it up, or twenty of a kind that passes by itself.
    private int _patience = 20;
    private bool _hasPassed;

    /// <summary>Runs the check, which fails by throwing. Gives false once it has been given up.</summary>
    public async Task<bool> TryAsync(Func<Task> check)
    {
        if (_patience <= 0)
            return false;
        try
        {
            await check();
            return _hasPassed = true;
        }
        catch (EthException e) when (!_hasPassed)
        {
            if ((_patience -= e.Error.IsRateLimit() || e.Error.IsUnknownBlock() ? 1 : 4) > 0)
                throw;
            logger.Write(LogLevel.Warning, warning + " " + e.Message);
            return false;
        }
    }
}
