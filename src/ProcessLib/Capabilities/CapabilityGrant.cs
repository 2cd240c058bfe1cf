namespace ProcessLib;

/// <summary>A capability that a new process issues to an existing one as it starts.</summary>
/// <param name="Recipient">The process that gains it. One that does not exist is skipped.</param>
/// <param name="Params">What it allows, as JSON text. The default lets the recipient message the new process.</param>
public sealed record CapabilityGrant(ProcessId Recipient, string Params = Capability.MessagingParams);
