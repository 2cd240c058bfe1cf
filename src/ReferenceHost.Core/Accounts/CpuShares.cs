namespace ProcessLib.ReferenceHost;

/// <summary>
/// Divides the cores among packages, and the rest of the program, by their weights. The system divides them among threads, which
/// would give a package more for each process that it starts.
/// </summary>
/// <remarks>
/// What a party wants cannot be seen while others crowd it out, so each is taken to want twice what it has just used. One that wants
/// more thus reaches its share within a few windows, and what the modest leave goes to the greedy.
/// </remarks>
/// <param name="cores">The cores of the program.</param>
/// <param name="guestCores">How many of them all packages may use together, if not all.</param>
/// <param name="time">Real time.</param>
/// <param name="programCpu">Gives the CPU time of the whole program.</param>
internal sealed class CpuShares(double cores, double? guestCores, TimeProvider time, Func<TimeSpan> programCpu)
{
    private const int WindowsUntilGone = 4;

    // A process that waits on messages uses so little while it is crowded out that twice as much would be no relief.
    private const double RoomForOthers = 0.25;

    private static readonly TimeSpan Window = TimeSpan.FromMilliseconds(50), Burst = TimeSpan.FromMilliseconds(25);

    private readonly Lock _gate = new();
    private readonly Dictionary<Account, Party> _parties = [];
    private long _windowStart = time.GetTimestamp();
    private TimeSpan? _programCpu;
    private double _hostUse;

    /// <summary>Counts time that a thread has used, and gives how long it should now sleep.</summary>
    public TimeSpan Charge(Account account, TimeSpan used)
    {
        lock (_gate)
        {
            if (!_parties.TryGetValue(account, out var party))
                _parties[account] = party = new Party(new Pace(time, Burst)) { Cores = guestCores ?? double.PositiveInfinity };
            (party.Used, party.QuietWindows) = (party.Used + used, 0);
            if (time.GetElapsedTime(_windowStart) is var elapsed && elapsed >= Window)
            {
                Measure(elapsed);
                Divide();
            }

            var wait = party.Pace.Spend(used.TotalSeconds / party.Cores);
            party.WasHeld |= wait > TimeSpan.Zero;
            return wait;
        }
    }

    /// <summary>The cores for each unit of weight at which the capacity is just used up, or infinity if all get what they want.</summary>
    private static double Level(double capacity, List<(double Wants, double Weight)> parties)
    {
        var weights = parties.Sum(party => party.Weight);
        foreach (var (wants, weight) in parties.OrderBy(party => party.Wants / party.Weight))
        {
            if (wants > capacity * weight / weights)
                return capacity / weights;
            (capacity, weights) = (capacity - wants, weights - weight);
        }

        return double.PositiveInfinity;
    }

    private void Measure(TimeSpan elapsed)
    {
        var (before, now) = (_programCpu, programCpu());
        var ofHost = now - (before ?? now);
        (_windowStart, _programCpu) = (time.GetTimestamp(), now);
        foreach (var (account, party) in _parties)
        {
            var isHeld = party.WasHeld || party.Pace.Wait > TimeSpan.Zero;
            ofHost -= party.Used;
            party.Use = (party.Use + (party.Used / elapsed)) / 2;
            (party.Wants, party.Used, party.WasHeld) = (isHeld ? double.PositiveInfinity : 2 * party.Use, default, false);
            if (!isHeld && party.QuietWindows++ > WindowsUntilGone)
                _parties.Remove(account);
        }

        _hostUse = Math.Max(0, (_hostUse + (ofHost / elapsed)) / 2);
    }

    private void Divide()
    {
        List<(double, double)> guests = [.. _parties.Select(pair => (pair.Value.Wants, (double)pair.Key.Budget.CpuShares))];
        var level = Level(cores, [.. guests, (2 * _hostUse, Budget.UsualShares)]);
        var guestLevel = guestCores is { } most ? Level(most, guests) : double.PositiveInfinity;
        foreach (var (account, party) in _parties)
        {
            var share = level * account.Budget.CpuShares;

            // One thread is not slowed for a few percent: it may only be spinning for a neighbour's answer.
            if (share >= 0.9)
                share = Math.Max(1.05, share - (_parties.Count > 1 ? RoomForOthers : 0));
            party.Cores = Math.Min(share, Math.Min(guestLevel * account.Budget.CpuShares, guestCores ?? double.PositiveInfinity));
        }
    }

    /// <summary>A package that has run of late. Its use, wants and share are in cores.</summary>
    private sealed class Party(Pace pace)
    {
        public Pace Pace => pace;

        public TimeSpan Used { get; set; }

        public bool WasHeld { get; set; }

        public int QuietWindows { get; set; }

        public double Use { get; set; }

        public double Wants { get; set; }

        public double Cores { get; set; }
    }
}
