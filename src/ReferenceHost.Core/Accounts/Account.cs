using System.Collections.Concurrent;

namespace ProcessLib.ReferenceHost;

/// <summary>What one package's processes have used, and may. Any thread may use it.</summary>
internal sealed class Account(PackageId package, AccountBook book)
{
    private const int CharactersOfPrint = 1000;

    private static readonly TimeSpan Second = TimeSpan.FromSeconds(1), Hour = TimeSpan.FromHours(1);

    // How many of its runs use each program.
    private readonly Dictionary<object, int> _programs = new(ReferenceEqualityComparer.Instance);

    private volatile Terms _terms = new(new Budget(), book.Time);
    private long _memoryBytes, _cpuTicks, _compileTicks, _prints, _outgoing, _restarts;

    public PackageId Package => package;

    /// <summary>A new one forgives what was owed under the old.</summary>
    public Budget Budget
    {
        get => _terms.Budget;
        set => _terms = value == Budget ? _terms : new(value, book.Time);
    }

    /// <summary>Its rows in the table of processes. The book changes it.</summary>
    public int Processes { get; set; }

    /// <summary>The processes that it is meant to have, or null if the account ends with its last process.</summary>
    public IReadOnlyCollection<ProcessId>? Expected { get; set; }

    /// <summary>The crash report of each of those that has failed, and does not restart.</summary>
    public ConcurrentDictionary<ProcessId, string> Lost { get; } = new();

    public long MemoryBytes => Volatile.Read(ref _memoryBytes);

    public TimeSpan CpuTime => new(Volatile.Read(ref _cpuTicks));

    public TimeSpan CompileTime => new(Volatile.Read(ref _compileTicks));

    public long Prints => Volatile.Read(ref _prints);

    public long OutgoingRequests => Volatile.Read(ref _outgoing);

    public long Restarts => Volatile.Read(ref _restarts);

    /// <summary>How much more memory it may take. With no limit, that is about <see cref="long.MaxValue"/>.</summary>
    public long MemoryRoom => Math.Max(0, Math.Min(OwnMemoryRoom, book.MemoryRoom));

    public bool LimitsMemory => Budget.MaxMemoryBytes is not null || book.Limits.MaxTotalMemoryBytes is not null;

    /// <summary>The nearer of its two limits of memory, for a report.</summary>
    public string MemoryLimit => OwnMemoryRoom <= book.MemoryRoom
        ? $"the {Budget.MaxMemoryBytes >> 20:N0} MiB that the processes of {package} may have together (Budget.MaxMemoryBytes)"
        : $"the {book.Limits.MaxTotalMemoryBytes >> 20:N0} MiB that the node's processes may have together " +
            "(NodeLimits.MaxTotalMemoryBytes)";

    /// <summary>How long it is until it may have more compiled.</summary>
    public TimeSpan CompileWait => _terms.Compiling.Wait;

    /// <summary>How long it is until it has paid for what it printed.</summary>
    public TimeSpan PrintWait => _terms.Prints.Wait;

    private long OwnMemoryRoom => (Budget.MaxMemoryBytes ?? long.MaxValue) - MemoryBytes;

    /// <summary>Takes memory if there is room, or for a negative number gives it back.</summary>
    public bool TryTakeMemory(long bytes)
    {
        lock (book.MemoryGate)
        {
            if (bytes > MemoryRoom)
                return false;
            Volatile.Write(ref _memoryBytes, _memoryBytes + bytes);
            book.MemoryBytes += bytes;
            return true;
        }
    }

    /// <summary>Counts a run of a program in or out. The first takes the memory of its code, and the last gives that back.</summary>
    public bool TryShare(object program, long bytes, int change)
    {
        lock (book.MemoryGate)
        {
            var runs = _programs.GetValueOrDefault(program);
            if ((runs == 0 || runs + change == 0) && !TryTakeMemory(change * bytes))
                return false;
            if ((_programs[program] = runs + change) == 0)
                _programs.Remove(program);
            return true;
        }
    }

    /// <summary>Counts CPU time that was used, and gives how long, in real time, that thread should leave the cores to others.</summary>
    public TimeSpan ChargeCpu(TimeSpan used)
    {
        Interlocked.Add(ref _cpuTicks, used.Ticks);
        return book.Cpu.Charge(this, used);
    }

    public void ChargeCompile(TimeSpan used)
    {
        Interlocked.Add(ref _compileTicks, used.Ticks);
        if (_terms is { Budget.MaxCompileTimePerHour: { } most } terms)
            terms.Compiling.Spend(used / most * Hour.TotalSeconds);
    }

    /// <summary>Counts a print, and gives how long it should wait.</summary>
    public TimeSpan ChargePrint(int characters)
    {
        var count = 1 + (Math.Max(0, Math.Min(characters, book.Limits.MaxPrintLength) - 1) / CharactersOfPrint);
        Interlocked.Add(ref _prints, count);
        var own = _terms is { Budget.MaxPrintsPerSecond: { } rate } terms ? terms.Prints.Spend((double)count / rate) : default;
        var shared = book.Limits.MaxTotalPrintsPerSecond is { } total ? book.Prints.Spend((double)count / total) : default;
        return own > shared ? own : shared;
    }

    public void CountRestart() => Interlocked.Increment(ref _restarts);

    public bool TryChargeOutgoing()
    {
        // What its own budget refuses must take nothing from the others.
        if (_terms is { Budget.MaxOutgoingRequestsPerSecond: { } rate } terms && !terms.Outgoing.TrySpend(1.0 / rate))
            return false;
        if (book.Limits.MaxTotalOutgoingRequestsPerSecond is { } total && !book.Outgoing.TrySpend(1.0 / total))
            return false;
        Interlocked.Increment(ref _outgoing);
        return true;
    }

    private sealed class Terms(Budget budget, TimeProvider time)
    {
        public Budget Budget => budget;

        public Pace Prints { get; } = new(time, Second);

        public Pace Outgoing { get; } = new(time, Second);

        public Pace Compiling { get; } = new(time, Hour);
    }
}
