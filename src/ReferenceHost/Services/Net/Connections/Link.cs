using System.Buffers.Binary;
using System.Diagnostics;

namespace ProcessLib.ReferenceHost;

internal enum WriteOutcome
{
    Sent,

    /// <summary>The system would not take all of it at once. <see cref="Link.Finish"/> sends the rest.</summary>
    Begun,

    /// <summary>The link had ended, so it can go on another.</summary>
    Untouched,

    /// <summary>The link failed under it. The peer does not have it.</summary>
    Failed,
}

/// <summary>One encrypted connection to a proven peer, which carries encoded envelopes (FRM-1 to FRM-4).</summary>
internal sealed class Link(LocalNode local, Framing framing, (CipherState Send, CipherState Receive) ciphers, NodeIdentity peer)
    : IDisposable
{
    public const int LengthBytes = sizeof(uint);

    private const int MaxChunkBytes = Framing.MaxFrameBytes - CipherState.TagBytes;

    private readonly byte[] _outgoing = new byte[Framing.MaxFrameBytes];
    private readonly byte[] _incoming = new byte[Framing.MaxFrameBytes];
    private readonly byte[] _first = new byte[MaxChunkBytes];
    private readonly Lock _writing = new();
    private readonly TaskCompletionSource _ended = new(TaskCreationOptions.RunContinuationsAsynchronously);

    // It has no timer to dispose, and an abort may come after the end.
    private readonly CancellationTokenSource _abort = new();
    private byte[]? _rented;
    private long _firstHeardAt = long.MaxValue;

    public NodeIdentity Peer => peer;

    public required bool IsOutbound { get; init; }

    /// <summary>Whether it is how an indirect node and its router keep in touch (RTR-1). The router's end is the inbound one.</summary>
    public required bool IsProxy { get; init; }

    /// <summary>When its handshake began, by <see cref="Stopwatch"/>.</summary>
    public required long BegunAt { get; init; }

    public required LinkTraffic Traffic { get; init; }

    public long OpenedAt { get; } = Stopwatch.GetTimestamp();

    /// <summary>When the latest envelope began to arrive.</summary>
    public long HeardAt { get; private set; }

    public PeerSocket Socket => framing.Socket;

    public Task Ended => _ended.Task;

    public CancellationToken Aborted => _abort.Token;

    /// <summary>
    /// Whether the peer may have dialled <paramref name="inbound"/> only because it did not yet know of this link. Otherwise it has
    /// given this one up. A node sends nothing while it dials.
    /// </summary>
    public bool Crosses(Link inbound) =>
        IsOutbound && peer.NetworkingKey == inbound.Peer.NetworkingKey && Volatile.Read(ref _firstHeardAt) > inbound.BegunAt &&
        Stopwatch.GetElapsedTime(OpenedAt, inbound.BegunAt) < local.Limits.MaxPeerHandshakeTime;

    /// <summary>Sends an envelope, given after its length. Without <paramref name="mayWait"/>, it must fit the socket's buffer.</summary>
    public WriteOutcome Write(ReadOnlySpan<byte> message, bool mayWait)
    {
        lock (_writing)
        {
            // What is written to a peer that has just stopped would be lost, and its sender would wait out its timeout.
            if (Ended.IsCompleted || Socket.HasEnded)
                return WriteOutcome.Untouched;
            Traffic.CountWritten();
            try
            {
                if (!framing.EncryptsLength)
                {
                    Socket.Write(message[..LengthBytes]);
                    message = message[LengthBytes..];
                }

                for (var at = 0; at < message.Length; at += MaxChunkBytes)
                {
                    framing.Write(
                        _outgoing.AsMemory(
                            0,
                            ciphers.Send.Encrypt(message.Slice(at, Math.Min(MaxChunkBytes, message.Length - at)), _outgoing)));
                    if (mayWait)
                        Socket.Flush(local.Limits.MaxPeerStall);
                }

                return mayWait || Socket.TryFlush() == 0 ? WriteOutcome.Sent : WriteOutcome.Begun;
            }
            catch (Exception e) when (Handshakes.IsConnectionFault(e))
            {
                return Fail(e);
            }
        }
    }

    public WriteOutcome Finish()
    {
        lock (_writing)
        {
            try
            {
                Socket.Flush(local.Limits.MaxPeerStall);
                return WriteOutcome.Sent;
            }
            catch (Exception e) when (Handshakes.IsConnectionFault(e))
            {
                return Fail(e);
            }
        }
    }

    /// <summary>Waits for the next envelope. Only the link's reader may call it.</summary>
    public Envelope Read()
    {
        var have = 0;
        if (framing.EncryptsLength)
            have = ciphers.Receive.Decrypt(framing.Read(_incoming), _first) - LengthBytes;
        else
            Socket.ReadExactly(_first.AsSpan(0, LengthBytes));
        HeardAt = Stopwatch.GetTimestamp();
        Volatile.Write(ref _firstHeardAt, Math.Min(_firstHeardAt, HeardAt));
        var length = BinaryPrimitives.ReadUInt32BigEndian(_first);
        if (have < 0 || have > length)
            throw new InvalidDataException("A frame has the wrong length.");
        if (length > EnvelopeCodec.MaxBytes)
            throw new InvalidDataException($"It announced a message of {length:N0} bytes, and the most is {EnvelopeCodec.MaxBytes:N0}.");

        var message = _first.AsSpan(LengthBytes);
        if (length > message.Length)
        {
            message[..have].CopyTo(_rented = local.Buffers.Rent((int)length));
            message = _rented;
        }

        message = message[..(int)length];
        while (have < length)
            have += ciphers.Receive.Decrypt(framing.Read(_incoming), message[have..]) is > 0 and var count
                ? count
                : throw new InvalidDataException("A frame is empty.");
        var envelope = EnvelopeCodec.Read(message);
        ReturnBuffer();
        return envelope;
    }

    /// <summary>Ends its reader and any writer, from any thread.</summary>
    public void Abort()
    {
        Socket.Abort();
        _ = _abort.CancelAsync();
    }

    /// <summary>For its reader, once that is done. It lets a writer finish its envelope.</summary>
    public void Dispose()
    {
        lock (_writing)
        {
            framing.Dispose();
            ciphers.Send.Dispose();
            ciphers.Receive.Dispose();
            ReturnBuffer();
            _ended.TrySetResult();
        }
    }

    private WriteOutcome Fail(Exception e)
    {
        local.Service.Print($"could not send to {peer.Name}: {e.Message}", 1);
        Abort();
        return WriteOutcome.Failed;
    }

    private void ReturnBuffer()
    {
        if (_rented is not null)
            local.Buffers.Return(_rented);
        _rented = null;
    }
}
