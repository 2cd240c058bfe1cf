using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Libraries;

public static class HostingCases
{
    public static async Task<string> A_background_service()
    {
        var builder = Host.CreateEmptyApplicationBuilder(new());
        builder.Services.AddLogging().AddSingleton<Worker>().AddHostedService(services => services.GetRequiredService<Worker>());
        using var host = builder.Build();
        await host.StartAsync();
        var said = await host.Services.GetRequiredService<Worker>().Said.Task;
        await host.StopAsync();
        return said;
    }

    [Unsupported(cause: "thread", fix: "await")]
    public static string The_console_logger()
    {
        using var factory = LoggerFactory.Create(logging => logging.AddConsole());
        return Show(factory.CreateLogger("cases").IsEnabled(LogLevel.Warning));
    }

    private sealed class Worker(ILogger<Worker> logger) : BackgroundService
    {
        public TaskCompletionSource<string> Said { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        protected override Task ExecuteAsync(CancellationToken stoppingToken)
        {
            Said.SetResult(Show("ran", logger.IsEnabled(LogLevel.Trace)));
            return Task.CompletedTask;
        }
    }
}
