using System.Diagnostics.CodeAnalysis;
using ProcessLib.Http;

namespace ProcessLib.ReferenceHost;

/// <summary>The server's half of <see cref="RoomCheck"/>: asks a process, before each further mebibyte, whether it would fit.</summary>
[SuppressMessage("Design", "CA1001", Justification = "The semaphore has no wait handle.")]
internal sealed class RoomGate(ServiceContext node, Address process)
{
    private const long BytesBetweenQuestions = 1 << 20;

    private readonly SemaphoreSlim _asking = new(1);
    private long _unasked;

    /// <summary>Whether the process has offered to be asked. If not, everything passes.</summary>
    public bool IsOffered { get; set; }

    /// <summary>Takes a message that needs no question, which the caller then sends.</summary>
    public bool TryPass(long bytes)
    {
        if (!IsOffered)
            return true;
        if (Volatile.Read(ref _unasked) + bytes >= BytesBetweenQuestions)
            return false;
        Interlocked.Add(ref _unasked, bytes);
        return true;
    }

    /// <summary>
    /// Asks, and starts <paramref name="send"/> before the next question, so that no two messages are promised the same room.
    /// Gives null if there is none.
    /// </summary>
    public async Task<T?> AskAsync<T>(long bytes, Func<T> send, CancellationToken cancellationToken)
        where T : class
    {
        // With a token of its own, the semaphore would go on through the pool.
        var turn = _asking.WaitAsync(CancellationToken.None);
        try
        {
            await node.WaitAsync(turn, cancellationToken).ConfigureAwait(false);
        }
        catch (OperationCanceledException)
        {
            _ = PassOnAsync(turn);
            throw;
        }

        try
        {
            return TryPass(bytes) || await HasRoomAsync(bytes, cancellationToken).ConfigureAwait(false) ? send() : null;
        }
        finally
        {
            _asking.Release();
        }
    }

    private async Task PassOnAsync(Task turn)
    {
        await node.WaitAsync(turn, CancellationToken.None).ConfigureAwait(false);
        _asking.Release();
    }

    private async Task<bool> HasRoomAsync(long bytes, CancellationToken cancellationToken)
    {
        var question = new Request(process, RoomCheck.Question(bytes, node.Limits.MaxMemoryBytes)) { Timeout = node.Limits.MaxHttpWait };
        try
        {
            if (RoomCheck.IsRefusal(await node.CallAsync(question, cancellationToken).ConfigureAwait(false)))
                return false;
        }
        catch (SendException)
        {
            // Then the message fails as well, and is reported as any other that does.
        }

        Volatile.Write(ref _unasked, 0);
        return true;
    }
}
