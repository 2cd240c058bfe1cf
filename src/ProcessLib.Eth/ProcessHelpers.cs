using System.Globalization;
using Microsoft.Extensions.Logging;

namespace ProcessLib.Eth;

/// <summary>What this package needs of its process. It uses only the core's public API, as anyone's package must.</summary>
internal static class ProcessHelpers
{
    extension(ProcessContext process)
    {
        /// <summary>Seconds on a clock that only goes forward.</summary>
        public double Seconds => (double)process.Time.GetTimestamp() / process.Time.TimestampFrequency;

        public ValueTask<IncomingResponse> CallAsync(Request request, CallMode mode) =>
            mode.IsAsync ? new(process.CallAsync(request, mode.CancellationToken)) : new(process.Call(request));

        /// <summary>A request that the timer answers after the delay. Its metadata keeps it out of our host's traces.</summary>
        public Request Timer(TimeSpan delay)
        {
            var body = "{\"SetTimer\":" + ((ulong)Math.Ceiling(delay.TotalMilliseconds)).ToString(CultureInfo.InvariantCulture) + "}";
            return new(process.Local(SystemProcesses.Timer), body)
            {
                Timeout = TimeSpan.FromSeconds(Math.Floor(delay.TotalSeconds) + 5),
                Metadata = "\"sdk\"",
            };
        }

        /// <summary>Calls, and says later whether a response came. Awaiting would cost an app a turn, and a look at its state.</summary>
        public void CallThen(Request request, Action<bool> then) => _ = process.CallAsync(request).ContinueWith(
            call => then(call.Exception is null), default, TaskContinuationOptions.ExecuteSynchronously, TaskScheduler.Default);
    }

    /// <summary>Logs finished text. The usual extension methods would bring their template parser into every app.</summary>
    public static void Write(this ILogger logger, LogLevel level, string message) =>
        logger.Log(level, default, message, null, static (text, _) => text);
}
