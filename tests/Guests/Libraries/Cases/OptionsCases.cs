using System.ComponentModel.DataAnnotations;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace Libraries;

public static class OptionsCases
{
    public static string Bound_and_configured() => Show(Monitor(Source("25")).CurrentValue);

    public static string Validated() => Throws<OptionsValidationException>(() => Monitor(Source("0")).CurrentValue).Message;

    public static string Reloaded()
    {
        var source = Source("25");
        var (monitor, ports) = (Monitor(source), new List<int>());
        using var listening = monitor.OnChange(mail => ports.Add(mail.Port));
        source["Port"] = "587";
        source.Reload();
        return Show(ports.Single());
    }

    private static IConfigurationRoot Source(string port) => new ConfigurationBuilder().AddInMemoryCollection([new("Port", port)]).Build();

    private static IOptionsMonitor<Mail> Monitor(IConfiguration source)
    {
        var services = new ServiceCollection();
        services.AddOptions<Mail>().Bind(source).PostConfigure(mail => mail.Host ??= "localhost").ValidateDataAnnotations();
        return services.BuildServiceProvider().GetRequiredService<IOptionsMonitor<Mail>>();
    }

    private sealed record Mail
    {
        [Required]
        public string? Host { get; set; }

        [Range(1, 65535)]
        public int Port { get; set; }
    }
}
