namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>Keeps a guest's memory within its package's account. Only the guest's thread may call it.</summary>
/// <remarks>
/// Wasmtime tells nobody of growth: it only keeps to a ceiling. So a guest may grow into all the room that its package has, and is
/// charged at each tick and each call of the host. If two took the same room in between, the second to be charged ends. A memory
/// whose size cannot be read gets a ceiling for good, and is charged all of it.
/// </remarks>
internal sealed class MemoryMeter(MemoryHold hold, GuestNeeds needs, long most)
{
    private long _charged;

    /// <summary>What its memories may take together.</summary>
    public long Ceiling { get; private set; }

    /// <summary>Whether that is less than a process could have but for a budget.</summary>
    public bool IsTight => Ceiling < most;

    public bool IsShared => hold.Account.LimitsMemory;

    public string Limit => hold.Account.MemoryLimit;

    /// <exception cref="ProcessFailedException">There is no room for it to start.</exception>
    public void Start(bool canBeRead)
    {
        Ceiling = most;
        if (!hold.TryShare(needs, needs.CodeBytes))
            throw Exceeded($"Its code of {needs.CodeBytes >> 20:N0} MiB");
        if (canBeRead)
        {
            Settle(needs.LeastMemoryBytes);
        }
        else if (IsShared)
        {
            // Half, so that its children can start too.
            Charge(Ceiling = Math.Clamp(hold.Account.MemoryRoom / 2, needs.LeastMemoryBytes, most));
        }
        else
        {
            Charge(needs.LeastMemoryBytes);
        }
    }

    /// <summary>Charges the memory's present size, and works out the <see cref="Ceiling"/> anew.</summary>
    /// <exception cref="ProcessFailedException">It has grown into room that is gone.</exception>
    public void Settle(long size)
    {
        if (size != _charged)
            Charge(size);
        Ceiling = size + Math.Min(hold.Account.MemoryRoom, most - size);
    }

    private void Charge(long bytes)
    {
        if (!hold.TrySet(ref _charged, bytes))
            throw Exceeded($"Its memory of {bytes >> 10:N0} KiB");
    }

    private ProcessFailedException Exceeded(string what) => new($"{what} does not fit in {Limit}.") { IsOverBudget = true };
}
