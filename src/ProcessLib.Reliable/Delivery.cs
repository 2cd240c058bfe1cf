using Microsoft.Extensions.Logging;

namespace ProcessLib.Reliable;

/// <summary>
/// Gets one target's messages through, one at a time. The next leaves only when the last is out of the saved state, so the receiver
/// need remember only one.
/// </summary>
internal sealed class Delivery(ProcessApp app, ReliableSender sender, Address target, Action ended)
{
    private const ulong DefaultTimeoutSeconds = 30;
    private const int LongestPauseSeconds = 30;

    // A handler may fail for a while, as on a full disk. One that always does must not hold the later messages back for good.
    private const int MostFailures = 10;

    private CancellationTokenSource? _pause;

    /// <summary>Its own turns leave the state alone, so waiting for a peer costs no serializing.</summary>
    public static AppWork Work { get; } = new("The outbox") { IsReadOnly = true };

    private static AppWork Settling { get; } = new("The work of OnSettled");

    /// <summary>Tries again now. A new message is a fair sign that the user expects the peer to be back.</summary>
    public void Hurry() => _pause?.Cancel();

    public async Task<Response?> RunAsync()
    {
        try
        {
            while (sender.Stored.Pending.Find(message => message.Target == target) is { } next)
            {
                if (await SendAsync(next) is { } settled)
                    await SettleAsync(settled);
            }

            return null;
        }
        finally
        {
            ended();
        }
    }

    private bool IsPending(long number) => sender.Stored.Pending.Exists(message => message.Number == number);

    /// <summary>Gives null if the app has taken the message back.</summary>
    private async Task<OutboxMessage?> SendAsync(StoredMessage message)
    {
        var request = new OutboxMessage(message).Request with
        {
            Metadata = new Stamp(sender.Stored.Stream!, message.Number).AddTo(message.Metadata),
            TimeoutSeconds = message.TimeoutSeconds ?? DefaultTimeoutSeconds,
        };
        for (var (tries, failures) = (0, 0); IsPending(message.Number); tries++)
        {
            SendError error;
            try
            {
                return new(message) { Response = await app.Process.CallAsync(request, app.Stopping) };
            }
            catch (SendException e)
            {
                error = e.Error;
            }

            var hasFailed = error.Reason == SendErrorReason.Failed;
            var refusal = error.Reason switch
            {
                SendErrorReason.Refused => error.Refusal ?? "",
                SendErrorReason.NotHandled => "It has no handler for this message. It may have another version of the app.",
                _ when hasFailed && ++failures == MostFailures => $"Its handler failed {MostFailures} times. Its log has the exception.",
                _ => null,
            };
            if (refusal is not null)
            {
                app.Logger.Write(LogLevel.Warning, $"{target} refused a message of the outbox: {refusal}");
                return new(message with { Refusal = refusal });
            }

            app.Logger.Write(tries == 0 ? LogLevel.Information : LogLevel.Debug, $"The outbox will try again. {error}");
            await PauseAsync(tries, canHurry: !hasFailed);
        }

        return null;
    }

    private async Task SettleAsync(OutboxMessage settled)
    {
        var announces = true;
        for (var tries = 0; IsPending(settled.Number); tries++)
        {
            // The second try is at once, for work that threw. After that it is the save that fails.
            if (tries > 1)
                await PauseAsync(tries, canHurry: false);
            var turn = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            app.Post(() => app.StartJob(Settling, null, Settle, turn.SetResult));
            await turn.Task;
        }

        ValueTask<Response?> Settle(HandlerContext _)
        {
            if (sender.Settle(settled.Stored) && announces)
            {
                // This stays off only if the work throws.
                announces = false;
                sender.Announce(settled);
                announces = true;
            }

            return default;
        }
    }

    private async Task PauseAsync(int tries, bool canHurry)
    {
        using var pause = CancellationTokenSource.CreateLinkedTokenSource(app.Stopping);
        _pause = canHurry ? pause : null;
        try
        {
            await app.Process.SleepAsync(TimeSpan.FromSeconds(Math.Min(Math.Pow(2, tries), LongestPauseSeconds)), pause.Token);
        }
        catch (OperationCanceledException) when (!app.Stopping.IsCancellationRequested)
        {
            // Hurry ended it.
        }
        finally
        {
            _pause = null;
        }
    }
}
