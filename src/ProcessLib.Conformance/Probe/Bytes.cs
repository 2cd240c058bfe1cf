using System.Text;

namespace ProcessLib.Conformance;

/// <summary>
/// Bytes held one to a character, so that they can be written as text, matched against patterns and carried in an RPC body.
/// </summary>
internal sealed class Bytes(string raw, bool isTemplate = false)
{
    public string Raw { get; } = raw;

    /// <summary>Whether a case wrote it as text, in which <c>&lt;name&gt;</c> stands for a variable.</summary>
    public bool IsTemplate { get; } = isTemplate;

    public string Text => Encoding.UTF8.GetString(ToArray());

    public static implicit operator Bytes(string text) => new(Of(Encoding.UTF8.GetBytes(text)).Raw, isTemplate: true);

    public static Bytes Of(ReadOnlySpan<byte> bytes)
    {
        var raw = new char[bytes.Length];
        for (var i = 0; i < raw.Length; i++)
            raw[i] = (char)bytes[i];
        return new Bytes(new string(raw));
    }

    public byte[] ToArray()
    {
        var bytes = new byte[Raw.Length];
        for (var i = 0; i < bytes.Length; i++)
            bytes[i] = (byte)Raw[i];
        return bytes;
    }
}
