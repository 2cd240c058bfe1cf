namespace ProcessLib.ReferenceHost;

/// <summary>How a process ended.</summary>
public enum ProcessExitReason
{
    /// <summary>Its program returned.</summary>
    Returned,

    /// <summary>It threw, trapped or passed a limit.</summary>
    Failed,

    /// <summary>It was killed.</summary>
    Killed,
}

/// <summary>The end of one run of a process, which may yet restart.</summary>
/// <param name="Process">The process.</param>
/// <param name="Reason">How it ended.</param>
/// <param name="Error">The crash report, if it failed.</param>
public sealed record ProcessExit(ProcessId Process, ProcessExitReason Reason, string? Error);
