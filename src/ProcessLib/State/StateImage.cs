namespace ProcessLib;

/// <summary>
/// A state's JSON. Each new version is compared with the last and written over it, so a state never needs room for two copies.
/// </summary>
/// <param name="bytes">What it starts as. It takes the array over.</param>
/// <param name="heap">The component's heap, or null in-process.</param>
internal sealed class StateImage(byte[] bytes, ComponentHeap? heap) : IJsonSink
{
    /// <summary>Up to this size, memory is of no concern.</summary>
    public const int SmallBytes = 256 << 10;

    private int _length = bytes.Length;
    private byte[] _bytes = bytes;
    private long _taken;
    private bool _differs;

    public ReadOnlyMemory<byte> Json => _bytes.AsMemory(0, _length);

    public int Length => _length;

    /// <summary>The memory that it takes.</summary>
    public int Capacity => _bytes.Length;

    /// <summary>Roughly the memory of the values that it describes.</summary>
    public long Weight { get; private set; }

    /// <summary>The part of <see cref="Weight"/> that is in large objects.</summary>
    public long LargeWeight { get; private set; }

    /// <summary>Whether a NaN or an infinity was written as null.</summary>
    public bool HasLostNumber { get; private set; }

    ReadOnlySpan<byte> IJsonSink.Taken => Fits ? _bytes.AsSpan(0, (int)_taken) : default;

    private bool Fits => _taken <= _bytes.Length;

    /// <summary>Whether it is the JSON of the value. If it is not, or this throws, it is left spoilt.</summary>
    public bool Matches<T>(T value, WireConverter<T> converter)
    {
        (_taken, _differs) = (0, false);
        (Weight, LargeWeight, HasLostNumber) = WireWriter.WriteTo(this, value, converter);
        return !_differs && _taken == _length;
    }

    /// <summary>Makes it the JSON of the value, and tells whether that changed it. If this throws, it is left spoilt.</summary>
    public bool Update<T>(T value, WireConverter<T> converter)
    {
        if (Matches(value, converter))
            return false;
        while (!Fits)
        {
            // The old array goes first. The new one has room to grow, as each such move writes the value twice.
            Release();
            heap?.Collect();
            _bytes = new byte[Math.Max(_taken, Math.Min(_taken + (_taken / 8), Array.MaxLength))];
            Matches(value, converter);
        }

        _length = (int)_taken;
        if (_bytes.Length > SmallBytes && _length < _bytes.Length / 8)
            _bytes = _bytes[.._length];
        return true;
    }

    /// <summary>Lets its memory go. The collector may take a stale word on the stack for a reference to the image.</summary>
    public void Release() => (_bytes, _length) = ([], 0);

    void IJsonSink.Take(ReadOnlySpan<byte> piece)
    {
        var start = _taken;
        _taken += piece.Length;
        if (!Fits)
        {
            _differs = true;
            if (_taken > SmallBytes)
                return;
            Array.Resize(ref _bytes, (int)Math.Max(_taken, 2 * _bytes.Length));
        }

        var place = _bytes.AsSpan((int)start, piece.Length);
        _differs = _differs || !piece.SequenceEqual(place);
        if (_differs)
            piece.CopyTo(place);
    }
}
