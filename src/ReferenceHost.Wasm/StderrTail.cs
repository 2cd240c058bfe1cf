using System.Text;

namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>The latest bytes of a guest's stderr, for its crash report (WIT-3).</summary>
internal sealed class StderrTail
{
    public const int Capacity = 5000;

    private readonly Lock _gate = new();
    private byte[] _bytes = [];
    private int _length;

    public void Write(ReadOnlySpan<byte> bytes)
    {
        bytes = bytes[Math.Max(0, bytes.Length - Capacity)..];
        lock (_gate)
        {
            // With twice the room, the tail moves to the front only once in a while.
            if (_bytes.Length == 0)
                _bytes = new byte[2 * Capacity];
            if (_length + bytes.Length > _bytes.Length)
            {
                _bytes.AsSpan(_length - Capacity, Capacity).CopyTo(_bytes);
                _length = Capacity;
            }

            bytes.CopyTo(_bytes.AsSpan(_length));
            _length += bytes.Length;
        }
    }

    public override string ToString()
    {
        lock (_gate)
            return Encoding.UTF8.GetString(_bytes.AsSpan(Math.Max(0, _length - Capacity).._length)).Trim();
    }
}
