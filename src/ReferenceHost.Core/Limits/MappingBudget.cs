using System.Globalization;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// Linux lets a program have only so many memory mappings, and at that limit .NET and Wasmtime abort it. So a process starts only while
/// there is room. Counting them is slow, and is done again only once starts may have used half of what was left.
/// </summary>
/// <param name="readLimit">Gives the system's limit, or null if it has none that can be read.</param>
internal sealed class MappingBudget(Func<long?> readLimit)
{
    // For the rest of the program, and for processes that are counted in but have not yet begun.
    private const int Reserve = 4000;

    private readonly Lock _gate = new();
    private long _allowance;

    /// <summary>The limit is the program's, so its nodes share this.</summary>
    public static MappingBudget OfProgram { get; } = new(ReadSystemLimit);

    public static long CountInUse()
    {
        using var maps = new FileStream("/proc/self/maps", FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        Span<byte> buffer = stackalloc byte[4096];
        var lines = 0L;
        while (maps.Read(buffer) is > 0 and var count)
            lines += buffer[..count].Count((byte)'\n');
        return lines;
    }

    /// <exception cref="InvalidOperationException">There is no room.</exception>
    public void Claim(ProcessId process, int mappings)
    {
        lock (_gate)
        {
            if (_allowance < mappings)
            {
                var limit = readLimit();
                var used = limit is null ? 0 : CountInUse();
                _allowance = ((limit ?? long.MaxValue) - used - Reserve) / 2;
                if (_allowance < mappings)
                    throw new InvalidOperationException(
                        $"Cannot start {process}: this program has {used:N0} memory mappings, and the system allows {limit:N0}. " +
                        "Stop other processes, or raise the limit, as with `sysctl -w vm.max_map_count=1048576`.");
            }

            _allowance -= mappings;
        }
    }

    private static long? ReadSystemLimit()
    {
        try
        {
            return OperatingSystem.IsLinux() ? long.Parse(File.ReadAllText("/proc/sys/vm/max_map_count"), CultureInfo.InvariantCulture) : null;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
