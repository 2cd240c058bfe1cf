using System.Buffers;
using System.Net;
using System.Net.Sockets;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// A buffered socket that one thread reads, waiting as need be, and that others write to without waiting. A link never uses it
/// asynchronously, which would have the runtime's own threads woken for each packet. A router does, to need no thread for it.
/// </summary>
internal sealed class PeerSocket : IDisposable
{
    private const int KeepAliveSeconds = 30;

    // More than a writer leaves between flushes. Only answers to pings that the peer does not read can add up to it.
    private const int MostUnsentBytes = 1 << 20;

    // A wait is cut into these, to notice a limit that was set meanwhile.
    private static readonly TimeSpan Slice = TimeSpan.FromSeconds(0.5);

    private readonly Socket _socket;
    private readonly byte[] _input = new byte[16 << 10];
    private readonly Lock _outputGate = new();
    private readonly ArrayBufferWriter<byte> _output = new();
    private int _inputStart;
    private int _inputEnd;
    private int _sent;
    private volatile bool _isAborted;
    private long _mostQuiet = long.MaxValue;
    private long _deadline = long.MaxValue;
    private TimeSpan _asyncPatience;

    public PeerSocket(Socket socket) => _socket = socket;

    /// <summary>Whether the peer is known to have hung up, although the reader may not have seen it yet.</summary>
    public bool HasEnded =>
        _isAborted || (_socket.Receive(stackalloc byte[1], SocketFlags.Peek, out var error) == 0 && error != SocketError.WouldBlock);

    /// <summary>Whether only <see cref="ReadAsync"/> and <see cref="WriteAsync"/> are used from now on.</summary>
    public bool IsAsync => _asyncPatience != default;

    public void Configure()
    {
        (_socket.Blocking, _socket.NoDelay) = (false, true);
        _socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive, true);
        _socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveTime, KeepAliveSeconds);
        _socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveInterval, KeepAliveSeconds);
    }

    public void Connect(IPEndPoint target)
    {
        try
        {
            _socket.Connect(target);
        }
        catch (SocketException e) when (e.SocketErrorCode is SocketError.WouldBlock or SocketError.InProgress)
        {
            List<Socket> connected = [], failed = [];
            while (connected.Count + failed.Count == 0)
            {
                ThrowIfAborted();
                (connected, failed) = ([_socket], [_socket]);
                Socket.Select(null, connected, failed, Slice);
            }

            if (_socket.GetSocketOption(SocketOptionLevel.Socket, SocketOptionName.Error) is int error and not 0)
                throw new SocketException(error);
        }
    }

    /// <summary>Waits for some bytes, and gives 0 at the end.</summary>
    public int Read(Span<byte> buffer)
    {
        if (_inputStart == _inputEnd)
        {
            if (buffer.Length >= _input.Length)
                return Receive(buffer);
            (_inputStart, _inputEnd) = (0, Receive(_input));
        }

        var count = Math.Min(buffer.Length, _inputEnd - _inputStart);
        _input.AsSpan(_inputStart, count).CopyTo(buffer);
        _inputStart += count;
        return count;
    }

    public void ReadExactly(Span<byte> buffer)
    {
        while (!buffer.IsEmpty)
            buffer = Read(buffer) is > 0 and var count ? buffer[count..] : throw new EndOfStreamException("It hung up.");
    }

    /// <summary>Keeps the bytes for the next flush.</summary>
    public void Write(ReadOnlySpan<byte> bytes)
    {
        lock (_outputGate)
        {
            if (_output.WrittenCount > MostUnsentBytes)
                throw new IOException("It does not read.");
            _output.Write(bytes);
        }
    }

    /// <summary>Sends what the system takes at once, and gives how many bytes are left.</summary>
    public int TryFlush()
    {
        lock (_outputGate)
        {
            if (_output.WrittenCount == 0)
                return 0;
            ThrowIfAborted();
            _sent += Checked(_socket.Send(_output.WrittenSpan[_sent..], SocketFlags.None, out var error), error);
            if (_sent < _output.WrittenCount)
                return _output.WrittenCount - _sent;
            _output.ResetWrittenCount();
            return _sent = 0;
        }
    }

    /// <summary>Sends everything, unless the peer takes nothing for <paramref name="patience"/>.</summary>
    public void Flush(TimeSpan patience)
    {
        var (least, since) = (int.MaxValue, 0L);
        while (TryFlush() is > 0 and var left)
        {
            if (left < least)
                (least, since) = (left, Environment.TickCount64);
            else if (Environment.TickCount64 - since > patience.TotalMilliseconds)
                throw new IOException($"It read nothing for {patience.TotalSeconds} s ({nameof(NodeLimits.MaxPeerStall)}).");
            _socket.Poll(Slice, SelectMode.SelectWrite);
        }
    }

    /// <param name="patience">How long the peer may take nothing.</param>
    public void BecomeAsync(TimeSpan patience) => _asyncPatience = patience;

    public ValueTask<int> ReadAsync(Memory<byte> buffer) => _inputStart < _inputEnd ? new(Read(buffer.Span)) : _socket.ReceiveAsync(buffer);

    public async ValueTask WriteAsync(ReadOnlyMemory<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            var sending = _socket.SendAsync(bytes);
            using var stall = sending.IsCompleted ? null : new Timer(_ => Abort(), null, _asyncPatience, Timeout.InfiniteTimeSpan);
            bytes = bytes[await sending.ConfigureAwait(false)..];
        }
    }

    /// <summary>Makes reading fail after a silence of <paramref name="quiet"/>, and after <paramref name="atMost"/> in any case.</summary>
    public void Linger(TimeSpan quiet, TimeSpan atMost)
    {
        Volatile.Write(ref _mostQuiet, (long)quiet.TotalMilliseconds);
        Volatile.Write(ref _deadline, Environment.TickCount64 + (long)atMost.TotalMilliseconds);
    }

    /// <summary>Tells the peer that nothing more will come. It can still send.</summary>
    public void EndOutput() => Shutdown(SocketShutdown.Send);

    /// <summary>Makes every wait on it fail, from any thread.</summary>
    public void Abort()
    {
        _isAborted = true;
        Shutdown(SocketShutdown.Both);
    }

    public void Dispose()
    {
        _isAborted = true;
        _socket.Dispose();
    }

    private static int Checked(int count, SocketError error) =>
        error == SocketError.Success ? count : error == SocketError.WouldBlock ? 0 : throw new SocketException((int)error);

    private int Receive(Span<byte> buffer)
    {
        for (var quiet = 0L; ;)
        {
            var isLingering = Volatile.Read(ref _deadline) != long.MaxValue;
            var isReady = _socket.Poll(Slice, SelectMode.SelectRead);
            ThrowIfAborted();
            quiet += isLingering && !isReady ? (long)Slice.TotalMilliseconds : 0;
            if (isLingering && (Environment.TickCount64 > _deadline || (!isReady && quiet >= _mostQuiet)))
                throw new IOException("It is no longer used.");

            // Also when nothing is ready, as some systems do not call a failed socket readable.
            var count = Checked(_socket.Receive(buffer, SocketFlags.None, out var error), error);
            if (error == SocketError.Success)
                return count;
        }
    }

    private void Shutdown(SocketShutdown how)
    {
        try
        {
            _socket.Shutdown(how);
        }
        catch (Exception e) when (e is SocketException or ObjectDisposedException)
        {
            // It has ended already.
        }
    }

    private void ThrowIfAborted()
    {
        if (_isAborted)
            throw new IOException("This node closed it.");
    }
}
