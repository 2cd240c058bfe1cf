using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;

namespace ProcessLib.Eth.Tests;

/// <summary>Carries TCP connections to a port, until it is cut.</summary>
public sealed class Cable : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly ConcurrentQueue<TcpClient> _ends = [];
    private volatile bool _isCut;

    /// <param name="port">With none, it hangs up on everyone.</param>
    public Cable(int? port = null)
    {
        _listener.Start();
        _ = AcceptAsync(port);
    }

    public string Url(string scheme = "ws") => $"{scheme}://{_listener.LocalEndpoint}";

    public void Cut()
    {
        _isCut = true;
        while (_ends.TryDequeue(out var end))
            end.Dispose();
    }

    public void Mend() => _isCut = false;

    public void Dispose()
    {
        _listener.Dispose();
        Cut();
    }

    private async Task AcceptAsync(int? port)
    {
        while (true)
            _ = CarryAsync(await _listener.AcceptTcpClientAsync(), port);
    }

    private async Task CarryAsync(TcpClient near, int? port)
    {
        using var hangUp = near;
        using var far = new TcpClient { NoDelay = true };
        near.NoDelay = true;
        _ends.Enqueue(near);
        if (_isCut || port is null)
            return;
        await far.ConnectAsync(IPAddress.Loopback, port.Value);
        await Task.WhenAny(near.GetStream().CopyToAsync(far.GetStream()), far.GetStream().CopyToAsync(near.GetStream()));
    }
}
