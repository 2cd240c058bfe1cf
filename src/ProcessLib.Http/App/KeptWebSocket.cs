using Microsoft.Extensions.Logging;

namespace ProcessLib.Http;

/// <summary>A WebSocket to a server, which is opened again whenever it ends. What is sent while it is down is not kept.</summary>
public sealed class KeptWebSocket
{
    private const double FirstPause = 1;
    private const double LongestPause = 30;

    private readonly ProcessApp _app;
    private readonly string _url;
    private readonly IReadOnlyDictionary<string, string>? _headers;
    private readonly Action<WebSocketMessage> _onMessage;
    private readonly AppHandler? _onOpen;
    private bool _isClosed;

    internal KeptWebSocket(
        ProcessApp app,
        string url,
        IReadOnlyDictionary<string, string>? headers,
        Action<WebSocketMessage> onMessage,
        Action<OutboundSocket>? onOpen)
    {
        var sockets = app.Feature(static app => new OutboundSockets(app));
        (_app, _url, _headers, _onMessage, _onOpen) = (app, url, headers, onMessage, onOpen is null ? null : sockets.HandlerOf(onOpen));
        app.RunInBackground(stopping => KeepAsync(sockets, stopping));
    }

    /// <summary>The open socket, or null while there is none. Closing it gets a new one, as a silent server may call for.</summary>
    public OutboundSocket? Current { get => field is { IsClosed: false } ? field : null; private set; }

    /// <summary>Closes the socket for good.</summary>
    public void Close()
    {
        _isClosed = true;
        Current?.Close();
    }

    private async Task KeepAsync(OutboundSockets sockets, CancellationToken stopping)
    {
        for (var pause = FirstPause; !_isClosed; pause = Math.Min(pause * 2, LongestPause))
        {
            var started = _app.Process.Time.GetTimestamp();
            var (trouble, wasOpen) = await ServeAsync(sockets, stopping);
            if (_isClosed)
                return;

            // A server that accepts and then hangs up is given no less rest than one that refuses.
            if (wasOpen && _app.Process.Time.GetElapsedTime(started).TotalSeconds >= LongestPause)
                pause = FirstPause;
            _app.Logger.Write(pause == FirstPause ? LogLevel.Warning : LogLevel.Debug, trouble + " The app will connect again.");

            // Unevenly, so that a server's clients do not all return at once.
            var jitter = (ushort)_app.Process.NewSecret() / 4.0 / ushort.MaxValue;
            await _app.Process.SleepAsync(TimeSpan.FromSeconds(pause * (1 - jitter)), stopping);
        }
    }

    private async Task<(string Trouble, bool WasOpen)> ServeAsync(OutboundSockets sockets, CancellationToken stopping)
    {
        var ended = new TaskCompletionSource();
        OutboundSocket socket;
        try
        {
            socket = await sockets.ConnectAsync(_url, _headers, _onMessage, null, stopping, () => ended.TrySetResult());
        }
        catch (HttpClientException e) when (e.Error is not (HttpClientError.BadUrl or HttpClientError.BuildRequestFailed))
        {
            return (e.Message, false);
        }

        Current = socket;
        try
        {
            // A socket on which the handler could not subscribe would stay silent.
            if (!_isClosed && (_onOpen is null || await _onOpen.PostAsync(_app.Process.Local(SystemProcesses.HttpClient), socket)))
                await ended.Task.WaitAsync(stopping);
        }
        finally
        {
            Current?.Close();
        }

        var how = socket.CloseCode is { } code ? $" with the code {code}" : "";
        return ($"The WebSocket to {OutboundHttp.WithoutQuery(_url)} has ended{how}.", true);
    }
}
