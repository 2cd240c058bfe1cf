using NLog;
using NLog.Targets;

namespace Libraries;

public static class NLogCases
{
    public static string Structured_message() => Logged("${level}|${logger}|${message}", log => log.Info("Got {@Order}", Order.Sample()));

    public static string Exception_and_call_site() => Logged(
        "${callsite:className=false}|${exception:format=Type,Message}", log => log.Error(new FormatException("bad"), "Failed"));

    public static string File_target()
    {
        using var scratch = new Scratch();
        using (var factory = new LogFactory())
        {
            factory.Setup().LoadConfiguration(rules => rules.ForLogger().WriteToFile(scratch["app.log"], "${message}"));
            factory.ThrowExceptions = true;
            factory.GetLogger("shop").Info("kept");
        }

        return File.ReadAllText(scratch["app.log"]);
    }

    private static string Logged(string layout, Action<Logger> write)
    {
        using var factory = new LogFactory { ThrowExceptions = true };
        factory.Setup().LoadConfigurationFromXml($"""
            <nlog>
              <targets><target name="memory" type="Memory" layout="{layout}" /></targets>
              <rules><logger name="*" minlevel="Info" writeTo="memory" /></rules>
            </nlog>
            """);
        write(factory.GetLogger("shop"));
        return factory.Configuration!.FindTargetByName<MemoryTarget>("memory")!.Logs.Single();
    }
}
