namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>
/// Counts what one call makes the host allocate, before it is allocated. A guest's memory is no bound on that, as all the items
/// of a list can point at one large buffer.
/// </summary>
internal struct CallBudget(NodeLimits limits)
{
    /// <summary>What an item of a list costs as objects, apart from its strings and bytes.</summary>
    public const int ItemBytes = 256;

    private const int Slack = 64 << 10;

    // Whatever fits in the guest's memory is copied, so that a message over the limit is the kernel's to refuse, as it is in-process.
    private long _left = Math.Min(Math.Max(limits.MaxMessageBytes, limits.MaxMemoryBytes), uint.MaxValue) + Slack;

    public void Spend(long bytes)
    {
        if ((_left -= bytes) < 0 || bytes > Array.MaxLength / 2)
            throw Exceeded();
    }

    private static GuestFaultException Exceeded() =>
        new("It passed more in one call than its memory can hold (NodeLimits.MaxMemoryBytes), or 1 GiB in one piece. Send the data in parts.");
}
