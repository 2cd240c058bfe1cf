namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>
/// Counts what one call makes the host allocate, before it is allocated. A guest's memory is no bound on that, as all the items
/// of a list can point at one large buffer.
/// </summary>
internal struct CallBudget(NodeLimits limits)
{
    /// <summary>What an item of a list costs as objects, apart from its strings and bytes.</summary>
    public const int ItemBytes = 256;

    // Room for addresses, so that a message near the limit is the kernel's to refuse.
    private const int Slack = 64 << 10;

    private long _left = (long)limits.MaxMessageBytes + Slack;

    public void Spend(long bytes)
    {
        if ((_left -= bytes) < 0 || bytes > Array.MaxLength / 2)
            throw Exceeded();
    }

    private readonly GuestFaultException Exceeded() =>
        new($"It passed more than {limits.MaxMessageBytes} bytes in one call (NodeLimits.MaxMessageBytes). Send the data in parts.");
}
