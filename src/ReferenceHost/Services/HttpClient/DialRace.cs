using System.Net;
using System.Net.Sockets;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// Dials a name's addresses so that one which is silent costs a moment, and not the whole timeout (RFC 8305). The families take turns,
/// as a network that drops one IPv6 address drops them all.
/// </summary>
internal static class DialRace
{
    private static readonly TimeSpan HeadStart = TimeSpan.FromMilliseconds(250);

    public static async Task<Stream> RunAsync(
        IEnumerable<IPEndPoint> endpoints,
        Func<IPEndPoint, CancellationToken, ValueTask<Stream>> dial,
        TimeProvider time,
        CancellationToken cancellationToken)
    {
        var waiting = new Queue<IPEndPoint>(endpoints
            .GroupBy(endpoint => endpoint.AddressFamily)
            .SelectMany(family => family.Index())
            .OrderBy(place => place.Index)
            .Select(place => place.Item));
        using var race = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        List<Task<Stream>> dials = [];
        try
        {
            while (true)
            {
                cancellationToken.ThrowIfCancellationRequested();
                Task[] next = waiting.Count > 1 ? [Task.Delay(HeadStart, time, race.Token)] : [];
                if (waiting.TryDequeue(out var endpoint))
                    dials.Add(dial(endpoint, race.Token).AsTask());
                if (await Task.WhenAny([.. dials, .. next]).ConfigureAwait(false) is not Task<Stream> ended || !dials.Remove(ended))
                    continue;
                if (ended.Exception?.InnerException is not SocketException || waiting.Count + dials.Count == 0)
                    return await ended.ConfigureAwait(false);
            }
        }
        finally
        {
            await race.CancelAsync().ConfigureAwait(false);
            dials.ForEach(loser => _ = DiscardAsync(loser));
        }
    }

    private static async Task DiscardAsync(Task<Stream> dial)
    {
        await ((Task)dial).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (dial.IsCompletedSuccessfully)
            await dial.Result.DisposeAsync().ConfigureAwait(false);
    }
}
