namespace ProcessLib.ReferenceHost;

/// <summary>Why the kernel did not deliver a message.</summary>
internal enum Refusal
{
    NoTarget,
    NoMessaging,
    SenderNotNetworked,
    TargetNotNetworked,
    TooLarge,
    TooLargeForTarget,
    Full,
    PeerFull,
    OverBudget,
}

internal static class Refusals
{
    public static string Explain(Envelope envelope, string cause) =>
        $"refused a {(envelope.IsRequest ? "request" : "response")} from {envelope.Source} to {envelope.Target}: {cause}";

    public static SendErrorReason Reason(this Refusal refusal) => refusal switch
    {
        Refusal.NoTarget => SendErrorReason.NoSuchProcess,
        Refusal.NoMessaging or Refusal.SenderNotNetworked or Refusal.TargetNotNetworked => SendErrorReason.NotPermitted,
        Refusal.TooLarge or Refusal.TooLargeForTarget => SendErrorReason.TooLarge,
        Refusal.Full or Refusal.PeerFull => SendErrorReason.Busy,
        _ => SendErrorReason.OverBudget,
    };

    /// <summary>Names the cause, and the manifest entry or limit that would let the message through.</summary>
    public static string CauseOf(this Refusal refusal, Envelope envelope, bool fromService)
    {
        var (source, target) = (envelope.Source.Process, envelope.Target.Process);
        return refusal switch
        {
            Refusal.NoTarget => "there is no such process. Check the id, and that its package is installed and running.",
            Refusal.NoMessaging when IsNumbered(target) && IsNumbered(source) =>
                $"{target} is private. Set \"public\": true in {EntryOf(target)}.",
            Refusal.NoMessaging when IsNumbered(target) =>
                $"{target} is private. Add \"{source}\" to \"grant_capabilities\" in {EntryOf(target)}.",
            Refusal.NoMessaging when fromService =>
                $"{target} is private. Add \"{source}\" to \"grant_capabilities\" in its manifest, or set \"public\": true.",
            Refusal.NoMessaging =>
                $"it may not message {target}. Add \"{target}\" to \"request_capabilities\" in {EntryOf(source)}.",
            Refusal.SenderNotNetworked => $"it may not use the network. Set \"request_networking\": true in {EntryOf(source)}.",
            Refusal.TargetNotNetworked when IsNumbered(target) =>
                $"{target} may not use the network. Set \"request_networking\": true in {EntryOf(target)}.",
            Refusal.TargetNotNetworked => $"{target} may not use the network. Set \"request_networking\": true in its manifest.",
            Refusal.TooLarge => $"its {envelope.Size:N0} bytes exceed {nameof(NodeLimits.MaxMessageBytes)}. Send the data in pieces.",
            Refusal.TooLargeForTarget =>
                $"{target} runs on the general path, which takes a body or blob of at most 16 MiB. Send the data in pieces.",
            Refusal.OverBudget =>
                $"{source.Package} is sending more to the outside than Budget.MaxOutgoingRequestsPerSecond or " +
                $"{nameof(NodeLimits.MaxTotalOutgoingRequestsPerSecond)} allows. Send more slowly.",
            Refusal.PeerFull =>
                $"the queue to that node stayed full ({nameof(NodeLimits.MaxPeerQueueBytes)}). Send more slowly, or wait for responses.",
            _ => $"the mailbox stayed full ({nameof(NodeLimits.MaxMailboxBytes)}). Send more slowly, or wait for responses.",
        };
    }

    // A script, or a child with no name, has a new id each time. No manifest lists it, or could name it.
    private static bool IsNumbered(ProcessId process) => process.Name.Length > 10 && process.Name.All(char.IsAsciiDigit);

    private static string EntryOf(ProcessId process) => IsNumbered(process)
        ? $"the script's entry in the scripts.json of {process.Package} (for a spawned child, do the like in its SpawnOptions)"
        : $"the manifest of {process}";
}
