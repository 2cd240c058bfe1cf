using System.Buffers.Binary;
using System.Numerics;

namespace ProcessLib.Testing;

/// <summary>
/// One stream of a seed's numbers (SplitMix64). Each thing that draws has a stream of its own, by name, so that leaving out a fault
/// changes little but what the fault caused.
/// </summary>
internal sealed class Dice
{
    private ulong _state;

    public Dice(int seed, string name)
    {
        _state = Mix((ulong)seed);
        foreach (var letter in name)
            _state = Mix(_state + letter);
    }

    public ulong Next() => Mix(_state += 0x9E3779B97F4A7C15);

    public int Below(int limit) => (int)(Next() % (ulong)limit);

    public bool OneIn(int count) => Below(count) == 0;

    /// <summary>
    /// As likely in one doubling as in any other, so that short and long both come up. It uses no floats, which differ by machine.
    /// </summary>
    public long Spread(long least, long most)
    {
        var low = least << Below(BitOperations.Log2((ulong)(most / least)));
        return low + (long)(Next() % (ulong)low);
    }

    /// <inheritdoc cref="Spread(long, long)"/>
    public TimeSpan Spread(TimeSpan least, TimeSpan most) => new(Spread(least.Ticks, most.Ticks));

    public void Fill(Span<byte> bytes)
    {
        Span<byte> next = stackalloc byte[sizeof(ulong)];
        for (; !bytes.IsEmpty; bytes = bytes[Math.Min(next.Length, bytes.Length)..])
        {
            BinaryPrimitives.WriteUInt64LittleEndian(next, Next());
            next[..Math.Min(next.Length, bytes.Length)].CopyTo(bytes);
        }
    }

    private static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
