using System.Globalization;

namespace ProcessLib;

/// <summary>Requests to <c>timer:distro:sys</c>.</summary>
internal static class TimerRequest
{
    /// <summary>
    /// Starts the metadata of a timer that carries a prompt. Our host fires such a timer early when a second one has the same
    /// metadata, and says so by echoing it. Other hosts just run both.
    /// </summary>
    public const string CarrierMark = "\"carrier:";

    /// <summary>The metadata of the SDK's other timers. Our host leaves them and the carriers out of traces.</summary>
    public const string SdkMark = "\"sdk\"";

    /// <summary>A wait that the program itself asked for.</summary>
    public static Request ForProgram(ProcessContext process, TimeSpan delay) => Create(process, WireTime.ToMilliseconds(delay), 5, null);

    /// <summary>The request's own timeout runs too. It gets slack, so that a busy node does not fail a timer that is only late.</summary>
    public static Request For(ProcessContext process, TimeSpan delay) => For(process, WireTime.ToMilliseconds(delay), slackSeconds: 5);

    public static Request For(ProcessContext process, ulong milliseconds, ulong slackSeconds) =>
        Create(process, milliseconds, slackSeconds, SdkMark);

    private static Request Create(ProcessContext process, ulong milliseconds, ulong slackSeconds, string? mark) =>
        new(process.Local(SystemProcesses.Timer), "{\"SetTimer\":" + milliseconds.ToString(CultureInfo.InvariantCulture) + "}")
        {
            TimeoutSeconds = (milliseconds / 1000) + slackSeconds,
            Metadata = mark,
        };
}
