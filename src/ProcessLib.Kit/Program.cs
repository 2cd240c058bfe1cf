using System.Runtime.InteropServices;
using ProcessLib.Kit;

// Processes that run in this program then have a component's local zone. .NET reads the variable once, and ignores it on Windows.
var zone = Environment.GetEnvironmentVariable("TZ");
Environment.SetEnvironmentVariable("TZ", "UTC");
_ = TimeZoneInfo.Local;
Environment.SetEnvironmentVariable("TZ", zone);

var kit = KitContext.ForConsole();
using var stopping = new CancellationTokenSource();
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
return await Cli.RunAsync(args, kit, stopping.Token);

// Ctrl+C is first for a running script. Otherwise one signal stops in good order, and a second is left to the system.
void Stop(PosixSignalContext signal)
{
    signal.Cancel = !stopping.IsCancellationRequested;
    if (signal.Signal != PosixSignal.SIGINT || kit.TakeInterrupt?.Invoke() != true)
        _ = stopping.CancelAsync();
}
