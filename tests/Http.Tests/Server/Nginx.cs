using System.Diagnostics;
using System.Net.Sockets;

namespace ProcessLib.Tests;

/// <summary>nginx on loopback, in front of a node.</summary>
public sealed class Nginx : IAsyncDisposable
{
    private const string DebianPath = "/usr/sbin/nginx";

    private readonly TempFolder _folder = new();
    private Process _process = null!;

    public Uri Url { get; private set; } = null!;

    /// <param name="node">The node.</param>
    /// <param name="locations">The directives of each location, by its path. All of them pass on to the node's root.</param>
    public static async Task<Nginx> StartAsync(Node node, params (string Path, string Directives)[] locations)
    {
        var program = Prerequisite.FindProgram("nginx")
            ?? (File.Exists(DebianPath) ? DebianPath : throw Prerequisite.MissingTool("This test needs nginx. Put it on the PATH."));
        var (nginx, port) = (new Nginx(), FreePort());
        var blocks = locations.Select(at => $"location {at.Path} {{ proxy_pass http://127.0.0.1:{node.HttpUrl!.Port}/; {at.Directives} }}");
        await File.WriteAllTextAsync(Path.Combine(nginx._folder.Path, "nginx.conf"), $$"""
            daemon off; pid pid; error_log stderr notice; events {}
            http {
                access_log off;
                client_body_temp_path t; proxy_temp_path t; fastcgi_temp_path t; uwsgi_temp_path t; scgi_temp_path t;
                server { listen 127.0.0.1:{{port}}; {{string.Join('\n', blocks)}} }
            }
            """);
        nginx.Url = new Uri($"http://127.0.0.1:{port}");
        string[] arguments = ["-p", nginx._folder.Path, "-c", "nginx.conf", "-e", "stderr"];
        nginx._process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardError = true })!;
        try
        {
            for (var log = ""; !log.Contains("start worker process ");)
                log += await nginx._process.StandardError.ReadLineAsync().WaitAsync(WebUser.Patience) ?? throw new IOException(log);
            return nginx;
        }
        catch
        {
            await nginx.DisposeAsync();
            throw;
        }
    }

    public async ValueTask DisposeAsync()
    {
        _process.Kill(entireProcessTree: true);
        await _process.WaitForExitAsync();
        _process.Dispose();
        _folder.Dispose();
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }
}
