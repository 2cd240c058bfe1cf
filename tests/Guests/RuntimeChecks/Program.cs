using System.Runtime.CompilerServices;
using ProcessLib;

namespace RuntimeChecks;

/// <summary>Shows how .NET behaves inside a component. Each request names a check, and the response says what it saw.</summary>
internal static class Program
{
    // Were any of these run at build time, they would see no process, or a clock at 1970.
    private static readonly int StaticYear;
    private static int s_moduleYear;

    static Program() => StaticYear = DateTime.UtcNow.Year;

    [ModuleInitializer]
    internal static void InitializeModule() => s_moduleYear = DateTime.UtcNow.Year;

    private static async Task Main()
    {
        var process = ProcessContext.Current;
        while (await process.ReceiveAsync() is IncomingRequest request)
        {
            if (request.Text == "return")
            {
                Console.Write("last words");
                return;
            }

            request.Respond(request.Text == "initializers" ? $"{StaticYear} {s_moduleYear}" : await RunAsync(request.Text));
        }
    }

    private static async Task<string> RunAsync(string check) => check switch
    {
        "random" => Facilities.RandomValues(),
        "clocks" => Facilities.Clocks(),
        "sleep" => Facilities.Sleep(),
        "console" => Facilities.WriteToConsole(),
        "missing-import" => Failures.CallMissingImport(),
        "blocked" => Awaiting.BlockForEver(),
        _ when check.StartsWith("file ", StringComparison.Ordinal) => Files.Run(check.Split(' ')),
        "delay" => await Awaiting.DelayAsync(),
        "daily" => await Awaiting.DailyAsync(),
        "pool" => await Awaiting.UsePoolAsync(),
        "cancel" => await Awaiting.CancelAsync(),
        "finalizer" => await Awaiting.FinalizeAsync(),
        _ => await Failures.RunAsync(check),
    };
}
