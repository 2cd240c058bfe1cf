using System.Runtime.InteropServices;
using ProcessLib.Kit;

// Processes that run in this program then have a component's local zone. .NET reads the variable once, and ignores it on Windows.
var zone = Environment.GetEnvironmentVariable("TZ");
Environment.SetEnvironmentVariable("TZ", "UTC");
_ = TimeZoneInfo.Local;
Environment.SetEnvironmentVariable("TZ", zone);

using var stopping = new CancellationTokenSource();
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
return await Cli.RunAsync(args, KitContext.ForConsole(), stopping.Token);

// The first signal stops in good order. A second is left to the system, which ends the program.
void Stop(PosixSignalContext signal)
{
    signal.Cancel = !stopping.IsCancellationRequested;
    _ = stopping.CancelAsync();
}
