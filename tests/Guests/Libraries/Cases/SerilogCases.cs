using Serilog;
using Serilog.Context;
using Serilog.Core;
using Serilog.Events;
using Serilog.Formatting;
using Serilog.Formatting.Display;
using Serilog.Formatting.Json;

namespace Libraries;

public static class SerilogCases
{
    [Gives("""Got {"Product":"tea","Count":2,"$type":"OrderLine"}""")]
    public static string Destructuring() => Logged("{Message:j}", log => log.Information("Got {@Order}", Order.Sample().Lines[0]));

    public static string Nested_and_anonymous() => Logged(
        "{Message}", log => log.Information("{@Order} {@Extra} {@Version}", Order.Sample(), new { A = (1, "b") }, new Version(1, 2)));

    public static string Context_and_levels() => Logged("{Level:u3} {User} {SourceContext} {Message:l} {Exception}", log =>
    {
        using var user = LogContext.PushProperty("User", "ada");
        log.Debug("hidden");
        log.ForContext<Order>().Error(new FormatException("bad"), "{Total:N1}", 1234.56);
    });

    public static string Json()
    {
        var text = new StringWriter();
        using var log = new LoggerConfiguration().CreateLogger();
        log.BindProperty("Order", Order.Sample(), destructureObjects: true, out var property);
        new JsonFormatter().Format(new(DateTimeOffset.UnixEpoch, LogEventLevel.Warning, null, MessageTemplate.Empty, [property!]), text);
        return text.ToString();
    }

    private static string Logged(string template, Action<ILogger> write)
    {
        var sink = new Sink(new MessageTemplateTextFormatter(template));
        using (var log = new LoggerConfiguration().Enrich.FromLogContext().AuditTo.Sink(sink).CreateLogger())
            write(log);
        return sink.Text.ToString();
    }

    private sealed class Sink(ITextFormatter formatter) : ILogEventSink
    {
        public StringWriter Text { get; } = new();

        public void Emit(LogEvent logEvent) => formatter.Format(logEvent, Text);
    }
}
